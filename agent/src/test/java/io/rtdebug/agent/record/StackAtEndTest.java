package io.rtdebug.agent.record;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.agent.boot.bridge.EventLog;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/**
 * Checks that {@link StackAtEnd}, which scans a block of recorded events backwards, computes the same call stack as a
 * full {@link Replay} of the block.
 */
class StackAtEndTest {
    private static final int SLOTS = 70;

    @Test
    void itAgreesWithAReplayOfSeededCalls() {
        for (int seed = 0; seed < 200; seed++) {
            Random random = new Random(seed);
            List<Long> events = new ArrayList<>();
            while (events.size() < 600) {
                call(random, 0, events);
            }
            Call stack = null;
            for (int first = 0, size; first < events.size(); first += size) {
                size = Math.min(1 + random.nextInt(80), events.size() - first);
                long[] part = new long[size];
                Log log = new Log();
                for (int at = 0; at < size; at++) {
                    part[at] = log.linked(events.get(first + at), part, at);
                }
                Span span = new Span(new Chunk(null, first, stack, 0, part, new Object[size]), part, size);
                Call quick = StackAtEnd.of(span, log.hasBadLinks());
                stack = new Replay(span).upTo(size).frozen();
                assertThat(describe(quick)).as("seed %d, from %d", seed, first).isEqualTo(describe(stack));
            }
        }
    }

    private static final class Log extends EventLog {
        Log() {
            super(0, 0);
        }

        boolean hasBadLinks() {
            return hasBadLinks;
        }
    }

    /** Appends the events of a random call and its nested calls. Returns false if the call ends by an exception. */
    private static boolean call(Random random, int depth, List<Long> events) {
        events.add(event(EventLog.ENTER, 0, random.nextInt(9)));
        if (depth < 6 && random.nextInt(4) == 0) {
            events.add(event(EventLog.SUPER, 0, 0));
            if (!call(random, depth + 1, events)) {
                return false;
            }
            events.add(event(EventLog.BUILT, 0, 1));
        }
        for (int left = random.nextInt(8); left > 0; left--) {
            switch (random.nextInt(depth < 6 ? 4 : 3)) {
                case 0 -> events.add(event(EventLog.LINE, 0, random.nextInt(99)));
                case 1 -> events.add(event(EventLog.LOCAL, random.nextInt(3), random.nextInt()));
                case 2 -> events.add(event(EventLog.LOCAL, random.nextInt(SLOTS), random.nextInt()));
                default -> call(random, depth + 1, events);
            }
        }
        boolean returns = random.nextInt(5) > 0;
        events.add(event(returns ? EventLog.RETURN : EventLog.THROW, 0, 0));
        return returns;
    }

    private static long event(int tag, int number, int payload) {
        return (long) tag << EventLog.TAG_SHIFT | Events.join(number, payload);
    }

    private static List<Object> describe(Call innermost) {
        List<Object> parts = new ArrayList<>();
        for (Call call = innermost; call != null; call = call.caller) {
            parts.add(List.of(call.id, call.lineSite, call.lineAt, call.isInSuper));
            for (int slot = 0; slot < SLOTS; slot++) {
                parts.add(call.value(slot, "I"));
            }
        }
        return parts;
    }
}
