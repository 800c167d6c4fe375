package io.rtdebug.agent.config;

import io.rtdebug.console.model.BreakpointSpec;
import io.rtdebug.console.model.Breakpoints;
import io.rtdebug.console.model.Location;
import io.rtdebug.console.parse.BreakpointParser;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The breakpoints and settings that the {@code restart} command hands to the new JVM, in an environment variable.
 *
 * @param disabled the positions, from 1, of the breakpoints that were disabled
 */
public record CarriedState(List<BreakpointSpec> breakpoints, List<Integer> disabled, Map<String, String> settings) {
    public static final String VARIABLE = "RTDEBUG_RESTART";

    private static final String SEPARATOR = "\u001E";

    public static String write(List<Breakpoints.Entry> breakpoints, Map<String, String> settings) {
        Stream<String> entries = breakpoints.stream()
                .filter(it -> it.spec().kind() != BreakpointSpec.Kind.WATCH
                        || it.spec().location() instanceof Location.Field)
                .map(it -> (it.enabled() ? "+" : "-") + it.asCommand());
        Stream<String> values = settings.entrySet().stream().map(it -> "=" + it.getKey() + " " + it.getValue());
        return Stream.concat(Stream.of(String.valueOf(ProcessHandle.current().pid())), Stream.concat(entries, values))
                .collect(Collectors.joining(SEPARATOR));
    }

    /**
     * Parses the value of the environment variable {@link #VARIABLE}. Returns null if the value was meant for another
     * process, such as an ancestor from which this JVM inherited the variable.
     */
    static @Nullable CarriedState read(String text) {
        List<String> parts = List.of(text.split(SEPARATOR));
        ProcessHandle self = ProcessHandle.current();
        boolean sameProcess = parts.get(0).equals(String.valueOf(self.pid()));
        boolean sameCommand = self.parent()
                .filter(it -> parts.get(0).equals(String.valueOf(it.pid()))
                        && it.info().commandLine().equals(self.info().commandLine()))
                .isPresent();
        if (!sameProcess && !sameCommand) {
            return null;
        }
        CarriedState state = new CarriedState(new ArrayList<>(), new ArrayList<>(), new LinkedHashMap<>());
        for (String part : parts.subList(1, parts.size())) {
            String[] words = part.substring(1).split(" ", 2);
            if (part.startsWith("=")) {
                state.settings.put(words[0], words[1]);
            } else {
                state.breakpoints.add(BreakpointParser.parse(
                        BreakpointSpec.Kind.valueOf(words[0].toUpperCase(Locale.ROOT)), words[1], null));
                state.disabled.addAll(part.startsWith("-") ? List.of(state.breakpoints.size()) : List.of());
            }
        }
        return state;
    }
}
