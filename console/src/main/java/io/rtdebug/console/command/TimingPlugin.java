package io.rtdebug.console.command;

import io.rtdebug.console.plugin.Plugin;
import io.rtdebug.console.plugin.Repl;
import java.util.Locale;

/** The built-in plugin that prints how long each evaluation took. */
public final class TimingPlugin implements Plugin {
    private static final double NANOS_PER_MILLI = 1e6;

    @Override
    public String name() {
        return "timing";
    }

    @Override
    public String summary() {
        return "says how long each evaluation took, compiling included";
    }

    @Override
    public boolean isStandard() {
        return false;
    }

    @Override
    public void install(Repl repl) {
        repl.wrapEvaluation((java, evaluation) -> {
            long start = System.nanoTime();
            evaluation.accept(java);
            repl.println(String.format(Locale.ROOT, "took %.1f ms", (System.nanoTime() - start) / NANOS_PER_MILLI));
        });
    }
}
