package io.rtdebug.agent.reload.build;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * What a build gives the compiler, beyond what the running program shows.
 *
 * @param libraries those that the program may run without
 * @param processorPath empty if processors are looked for on the class path
 * @param release 0 if the build names none
 */
record BuildSettings(List<Path> libraries, List<Path> processorPath, List<String> options, int release) {
    static final BuildSettings NONE = new BuildSettings(List.of(), List.of(), List.of(), 0);

    /** Whether one of a build's own arguments for javac changes what is compiled, and suits a compilation in memory. */
    static boolean matters(String option) {
        return option.matches("-A.+|-parameters|-proc:none|--add-(exports|modules)=.+");
    }

    BuildSettings and(BuildSettings other) {
        return new BuildSettings(
                union(libraries, other.libraries),
                union(processorPath, other.processorPath),
                union(options, other.options),
                Math.max(release, other.release));
    }

    private static <T> List<T> union(List<T> one, List<T> other) {
        return Stream.concat(one.stream(), other.stream()).distinct().toList();
    }
}
