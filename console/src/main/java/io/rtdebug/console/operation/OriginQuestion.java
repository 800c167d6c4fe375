package io.rtdebug.console.operation;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.error.Thrown;
import io.rtdebug.console.eval.Cancellation;
import io.rtdebug.console.eval.Evaluator;
import io.rtdebug.console.eval.Snippet;
import io.rtdebug.console.jvm.Immutables;
import io.rtdebug.console.model.Cell;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Moment;
import io.rtdebug.console.model.Past;
import io.rtdebug.console.past.PastValues;
import io.rtdebug.console.source.JavaLexer;
import io.rtdebug.console.source.Token;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** An expression that was given to the {@code origin} command, compiled to be evaluated at any recorded moment. */
final class OriginQuestion {
    private final String text;
    private final Frame frame;
    private final Snippet snippet;
    private final Cancellation cancellation;

    /** Compares objects by identity, without running their code. */
    private record Identity(@Nullable Object object) {
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Identity that && object == that.object;
        }

        @Override
        public int hashCode() {
            return System.identityHashCode(object);
        }
    }

    OriginQuestion(String text, Frame frame, Evaluator evaluator) {
        this.text = text;
        this.frame = frame;
        snippet = evaluator.compile(text, Snippet.Form.EXPRESSION, frame);
        cancellation = evaluator.cancellation();
    }

    /** Finds the last write of a field or an element that the text names, or else the last change of its value. */
    Moment.Origin answerAt(Moment moment) throws Thrown {
        LastRead reads = new LastRead(Objects.requireNonNull(frame.past()));
        boolean isNow = snippet.read(reads, frame).isNow();
        List<Token> tokens = JavaLexer.tokens(text);
        Token last = tokens.get(tokens.size() - 1);
        Cell cell = reads.cell;
        if (isNow) {
            return moment.originOf(this::ask, text);
        }
        if (cell == null) {
            throw new Refusal(
                    text
                            + " is nothing that the program writes: it is made of constants, lengths, locals or the console's own values");
        }
        boolean isNamed = cell instanceof Cell.OfField of ? last.is(of.field().getName()) : last.is("]");
        return isNamed && isPath(tokens) && !reads.isPathUnproved
                ? moment.originOf(cell, text)
                : moment.originOf(this::ask, text);
    }

    /** Returns whether the tokens form a path such as {@code order.items[i + 1]}, with no operator outside brackets. */
    private static boolean isPath(List<Token> tokens) {
        int depth = 0;
        for (Token token : tokens) {
            if (depth == 0 && token.kind() != Token.Kind.WORD && !token.is(".") && !token.opens()) {
                return false;
            }
            depth += token.opens() ? 1 : token.closes() ? -1 : 0;
        }
        return true;
    }

    private Moment.Answer ask(Past past) {
        cancellation.check();
        try {
            Past.Reading reading = snippet.read(past, frame);
            Object value = reading.value();
            PastValues values = new PastValues(past);
            // An object that the expression itself makes is a new one each time, so its text is compared.
            Object key = value == null || Immutables.isValue(value)
                    ? value
                    : values.isMade(value) ? values.text(value) : null;
            return new Moment.Answer(reading, key != null ? key : new Identity(value));
        } catch (Thrown thrown) {
            return new Moment.Answer(null, thrown);
        } catch (Refusal undecided) {
            return new Moment.Answer(new Past.Reading(null, true), undecided);
        }
    }

    /** Remembers the last field or element that is read, and lets the evaluation go on even where it is not proved. */
    private static final class LastRead implements Past {
        private final Past past;

        @Nullable
        Cell cell;

        private boolean isUnproved;

        /** Whether a read before the last one was not proved, so that the last one may be of the wrong object. */
        boolean isPathUnproved;

        LastRead(Past past) {
            this.past = past;
        }

        @Override
        public Reading read(Cell read, @Nullable Object now) {
            Reading reading = past.read(read, now);
            cell = read;
            isPathUnproved |= isUnproved;
            isUnproved = reading.isNow();
            return new Reading(reading.value(), false);
        }

        @Override
        public @Nullable String textOf(Object builder) {
            cell = new Cell.OfField(Objects.requireNonNull(Cell.OfField.find(builder.getClass(), "count")), builder);
            return past.textOf(builder);
        }

        @Override
        public boolean hasPresentLocale() {
            return past.hasPresentLocale();
        }

        @Override
        public ClassFiles classFiles() {
            return past.classFiles();
        }
    }
}
