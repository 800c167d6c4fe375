package io.rtdebug.agent.run;

import io.rtdebug.agent.config.Options;
import io.rtdebug.agent.output.Journal;
import io.rtdebug.agent.transform.Rejections;
import io.rtdebug.console.model.BreakpointSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Composes the messages that {@code rtdebug run} prints at its end: what the debugger missed or broke, and, if the
 * program never stopped in the debugger, why not. The facts come from the journal, a file in which the command's JVMs
 * note events.
 */
final class LastWords {
    private static final int TESTS_NAMED = 3;
    private static final String TRAINING =
            "a JVM was training an AOT cache (-XX:AOTMode=record or -XX:AOTCacheOutput), and so ran without stops";

    private final Journal journal;
    private final ProcessBuilder command;

    LastWords(Journal journal, ProcessBuilder command) {
        this.journal = journal;
        this.command = command;
    }

    /**
     * Returns the closing messages for a command that stopped in the debugger, or whose JVMs were set to wait at each
     * stop for a client to attach.
     *
     * @param outliving the process ids of the JVMs that are still running
     */
    List<String> afterStops(Options options, List<Long> outliving) {
        List<String> lines = remarks(outliving);
        if (catchesTests(options) && !failedTests().isEmpty()) {
            lines.add(failures(" without a stop"));
        }
        return lines;
    }

    private List<String> remarks(List<Long> outliving) {
        List<String> lines = new ArrayList<>(neverBound());
        outliving.forEach(it -> lines.add(stillRuns(it)));
        if (!journal.read(Journal.Event.TRAINING).isEmpty()) {
            lines.add(TRAINING);
        }
        return lines;
    }

    String withoutStops(Options options, int status, List<Long> outliving) {
        return "nothing stopped: " + whyNoStops(options, status, outliving);
    }

    /** Returns a message for each class that the JVM rejected because of the code that the agent injected. */
    List<String> rejections() {
        return journal.read(Journal.Event.REJECTED).entrySet().stream()
                .map(it -> Rejections.apology(it.getKey(), it.getValue()))
                .toList();
    }

    /**
     * Returns the closing messages for an editor. The editor already shows that nothing stopped, so these only say what
     * made a stop impossible.
     */
    List<String> forEditor(int status) {
        return journal.read(Journal.Event.JOINED).isEmpty()
                ? List.of(whyNoneJoined(status))
                : Stream.concat(neverBound().stream(), rejections().stream()).toList();
    }

    /** Returns the names of the tests that failed without a stop. */
    private List<String> failedTests() {
        return List.copyOf(journal.read(Journal.Event.FAILED).keySet());
    }

    private String failures(String how) {
        List<String> names = failedTests();
        return names.size() + (names.size() == 1 ? " test failed" : " tests failed") + how + " ("
                + String.join("; ", names.subList(0, Math.min(names.size(), TESTS_NAMED)))
                + (names.size() > TESTS_NAMED ? "; ...)" : ")");
    }

    /** Returns a warning if the command may have failed because a JVM flag forbids agents, or else null. */
    private @Nullable String refusal(int status) {
        List<String> flags = status == 0 || !failedTests().isEmpty() ? List.of() : AgentRefusals.flagsOf(command);
        return flags.isEmpty()
                ? null
                : "a JVM may refuse any agent beside " + String.join(" or ", flags)
                        + "; leave that flag out, or run that JVM without rtdebug";
    }

    private String tooOld() {
        return "a JVM was Java "
                + String.join(" or ", journal.read(Journal.Event.OLD).keySet()) + ", and the agent needs 17";
    }

    private String whyNoneJoined(int status) {
        if (!journal.read(Journal.Event.OLD).isEmpty()) {
            return tooOld();
        }
        String refusal = refusal(status);
        if (refusal != null || !journal.read(Journal.Event.TRAINING).isEmpty()) {
            return refusal != null ? refusal : TRAINING;
        }
        return !journal.read(Journal.Event.TOOL).isEmpty()
                ? "the build ran none of your code" + (status == 0 ? "; were the tests skipped?" : " before it failed")
                : "no JVM took the agent: none began a program before the command ended, or JAVA_TOOL_OPTIONS did not reach it; for one in the background, use 'rtdebug attach'";
    }

    private String whyNoStops(Options options, int status, List<Long> outliving) {
        if (!options.stops()) {
            return "stops are turned off, by RTDEBUG_DISABLE or console=none";
        }
        if (journal.read(Journal.Event.JOINED).isEmpty()) {
            return whyNoneJoined(status);
        }
        List<String> reasons = remarks(outliving);
        if (!journal.read(Journal.Event.OLD).isEmpty()) {
            reasons.add(tooOld());
        }
        Optional.ofNullable(refusal(status)).ifPresent(reasons::add);
        if (!failedTests().isEmpty()) {
            if (reasons.isEmpty() && !options.stopsAtFailuresOnly()) {
                reasons.add(whyNoneMatched(options));
            }
            reasons.add(
                    catchesTests(options)
                            ? failures(", but in none of your code that could be found")
                                    + "; to stop at a line, add --break File.java:42"
                            : failures("") + "; --catch tests stops at a failure");
        }

        if (!reasons.isEmpty()) {
            return String.join(". Also, ", reasons);
        }
        if (!options.stopsAtFailuresOnly()) {
            return whyNoneMatched(options);
        }

        return status == 0
                ? "no test failed, and no exception ended a thread; to stop at a line, add --break File.java:42"
                : "the command failed, but no failing test or uncaught exception was seen; to stop at a line, add --break File.java:42";
    }

    private static boolean catchesTests(Options options) {
        return options.breakpoints().stream()
                .anyMatch(it ->
                        it.kind() == BreakpointSpec.Kind.CATCH && it.text().equals("tests"));
    }

    private static String whyNoneMatched(Options options) {
        return options.breakpoints().stream()
                        .anyMatch(
                                it -> it.kind() == BreakpointSpec.Kind.BREAK || it.kind() == BreakpointSpec.Kind.TBREAK)
                ? "no breakpoint was reached with its condition true"
                : "no exception matched a catch; check how a class is spelt";
    }

    /**
     * Returns a message for each breakpoint that never bound, that is, found no code to stop at in any JVM. If the JVMs
     * give different reasons, the message has the reason from a JVM that saw the breakpoint's class, as that reason is
     * more exact.
     */
    private List<String> neverBound() {
        Map<String, String> reasons = journal.read(Journal.Event.UNSEEN);
        reasons.putAll(journal.read(Journal.Event.UNBOUND));
        reasons.keySet().removeAll(journal.read(Journal.Event.BOUND).keySet());
        reasons.putAll(journal.read(Journal.Event.REFUSED));
        return reasons.entrySet().stream()
                .map(it -> it.getKey() + " never bound: " + it.getValue())
                .toList();
    }

    private static String stillRuns(long pid) {
        return "JVM " + pid + " runs on after the command, without stops; 'rtdebug attach " + pid + "' connects to it";
    }
}
