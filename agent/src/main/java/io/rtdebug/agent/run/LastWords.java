package io.rtdebug.agent.run;

import io.rtdebug.agent.config.Options;
import io.rtdebug.agent.output.Journal;
import io.rtdebug.console.model.BreakpointSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** What {@code run} says at its end: the breakpoints that never bound, and why nothing stopped if nothing did. */
final class LastWords {
    private final Journal journal;

    LastWords(Journal journal) {
        this.journal = journal;
    }

    /** @param outliving the process ids of the JVMs that are still running */
    List<String> afterStops(List<Long> outliving) {
        return Stream.concat(neverBound().stream(), outliving.stream().map(LastWords::stillRuns))
                .toList();
    }

    String withoutStops(Options options, int status, List<Long> outliving) {
        return "nothing stopped: " + whyNot(options, status, outliving);
    }

    /** An editor shows that nothing has stopped, but not why nothing could. */
    List<String> forEditor(int status) {
        return journal.read(Journal.Event.JOINED).isEmpty() ? List.of(whyNoneJoined(status)) : neverBound();
    }

    private String tooOld() {
        return "a JVM was Java "
                + String.join(" or ", journal.read(Journal.Event.OLD).keySet()) + ", and the agent needs 17";
    }

    private String whyNoneJoined(int status) {
        if (!journal.read(Journal.Event.OLD).isEmpty()) {
            return tooOld();
        }
        return !journal.read(Journal.Event.TOOL).isEmpty()
                ? "the build ran none of your code" + (status == 0 ? "; were the tests skipped?" : " before it failed")
                : "no JVM took the agent: none began a program before the command ended, or JAVA_TOOL_OPTIONS did not reach it; for one in the background, use 'rtdebug attach'";
    }

    private String whyNot(Options options, int status, List<Long> outliving) {
        if (!options.stops()) {
            return "stops are turned off, by RTDEBUG_DISABLE or console=none";
        }
        if (journal.read(Journal.Event.JOINED).isEmpty()) {
            return whyNoneJoined(status);
        }
        List<String> reasons = new ArrayList<>(afterStops(outliving));
        if (!journal.read(Journal.Event.OLD).isEmpty()) {
            reasons.add(tooOld());
        }
        if (!reasons.isEmpty()) {
            return String.join(". Also, ", reasons);
        }
        if (!options.stopsAtFailuresOnly()) {
            return options.breakpoints().stream()
                            .anyMatch(it ->
                                    it.kind() == BreakpointSpec.Kind.BREAK || it.kind() == BreakpointSpec.Kind.TBREAK)
                    ? "no breakpoint was reached with its condition true"
                    : "no exception matched a catch; check how a class is spelt";
        }
        return status == 0
                ? "no test failed, and no exception ended a thread; to stop at a line, add --break File.java:42"
                : "the command failed, but not by an exception in your code; to stop at a line, add --break File.java:42";
    }

    /** Those that bound in none of the JVMs. One that has seen the class knows the better reason. */
    private List<String> neverBound() {
        Map<String, String> reasons = journal.read(Journal.Event.UNSEEN);
        reasons.putAll(journal.read(Journal.Event.UNBOUND));
        reasons.keySet().removeAll(journal.read(Journal.Event.BOUND).keySet());
        return reasons.entrySet().stream()
                .map(it -> it.getKey() + " never bound: " + it.getValue())
                .toList();
    }

    private static String stillRuns(long pid) {
        return "JVM " + pid + " runs on after the command, without stops; 'rtdebug attach " + pid + "' connects to it";
    }
}
