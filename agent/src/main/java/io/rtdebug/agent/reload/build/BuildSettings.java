package io.rtdebug.agent.reload.build;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * The compiler settings that cannot be learned from the running program, and so are read from a project's build file.
 *
 * @param libraries compile-time libraries, which may be missing from the running program's class path
 * @param processorPath the annotation processor path; empty if processors are looked for on the class path
 * @param release the Java release to compile for; 0 if the build names none
 */
record BuildSettings(List<Path> libraries, List<Path> processorPath, List<String> options, int release) {
    static final BuildSettings NONE = new BuildSettings(List.of(), List.of(), List.of(), 0);

    /**
     * Returns whether a javac argument from the build file should be passed on, because it affects the compiled code
     * and suits a compilation in memory.
     */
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
