package io.rtdebug.bench;

import io.rtdebug.it.support.Program;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Runs every benchmark, or those whose names are given, and prints the table of {@code docs/performance.md}. */
public final class Benchmarks {
    private Benchmarks() {}

    private interface Benchmark {
        void run(Path folder) throws Exception;
    }

    public static void main(String[] names) throws Exception {
        Map<String, Benchmark> all = new LinkedHashMap<>();
        all.put("hit", PerHit::run);
        all.put("elsewhere", PerHit::elsewhere);
        all.put("suite", folder -> new Suite(folder).run());
        all.put("record", folder -> {
            new Rewinding(folder).throughput();
            new Overhead(folder).recordedQueries();
            new Suite(folder).recorded();
        });
        all.put("containers", folder -> new Rewinding(folder).containers());
        all.put("reverse", folder -> new Rewinding(folder).commands());
        all.put("exceptions", Stacks::exceptions);
        all.put("recursion", Stacks::recursion);
        all.put("inlining", Stacks::escapeAnalysis);
        all.put("startup", folder -> new Overhead(folder).startUp());
        all.put("throughput", folder -> new Overhead(folder).throughput());
        all.put("memory", folder -> new Overhead(folder).memory());
        all.put("first", folder -> new Responsiveness(folder).firstResult());
        all.put("warm", folder -> new Responsiveness(folder).warm());
        all.put("reload", folder -> new Responsiveness(folder).reload());
        all.put("logs", folder -> new Responsiveness(folder).manyLogs());
        all.put("locals", folder -> new Responsiveness(folder).manyLocals());
        if (!all.keySet().containsAll(List.of(names))) {
            throw new IllegalArgumentException("the benchmarks are " + all.keySet());
        }
        Report.heading();
        for (String name : names.length == 0 ? all.keySet() : List.of(names)) {
            all.get(name).run(Files.createTempDirectory(Program.JAR.getParent(), "benchmark-" + name));
        }
    }
}
