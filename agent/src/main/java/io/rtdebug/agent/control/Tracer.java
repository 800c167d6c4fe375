package io.rtdebug.agent.control;

import io.rtdebug.agent.config.NamePattern;
import io.rtdebug.agent.instrument.ProbePlan;
import io.rtdebug.agent.instrument.ProbedClass;
import io.rtdebug.agent.instrument.Site;
import io.rtdebug.console.render.Exceptions;
import io.rtdebug.console.render.Listing;
import io.rtdebug.console.source.SourceFile;
import java.security.ProtectionDomain;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/** Prints lines as they start, and calls as they are made and end. */
final class Tracer {
    /** The text of a trace of lines, where others have a pattern. */
    static final String LINES = "on";

    private final Control control;
    private final List<Breakpoint> ofLines = new CopyOnWriteArrayList<>();
    private final List<Calls> ofCalls = new CopyOnWriteArrayList<>();

    /** {@code Cart.get*} is methods of a class; {@code com.acme.*} is that too, or all the methods of some classes. */
    private record Calls(Breakpoint entry, NamePattern whole, NamePattern classes, NamePattern methods)
            implements Policy.Demand {
        @Override
        public boolean concerns(String internalName, boolean own, @Nullable ProtectionDomain domain) {
            return whole.matchesClass(internalName) || classes.matchesClass(internalName);
        }

        boolean matches(String internalName, String method) {
            return whole.matchesClass(internalName) || (classes.matchesClass(internalName) && methods.matches(method));
        }

        @Override
        public void plan(ProbedClass probed, ProbePlan plan) {
            Objects.requireNonNull(probed.code()).methods().stream()
                    .filter(it -> matches(probed.name(), it.name()))
                    .forEach(it -> plan.spillAtEntry(it.key()));
        }
    }

    Tracer(Control control) {
        this.control = control;
    }

    /** Returns the action that removes it. */
    Runnable add(Breakpoint entry) {
        String text = entry.spec.text();
        if (text.equals(LINES)) {
            ofLines.add(entry);
            Runnable unfollow = control.attention.followEverywhere(true);
            return () -> {
                ofLines.remove(entry);
                unfollow.run();
            };
        }
        int dot = text.lastIndexOf('.');
        Calls calls = new Calls(
                entry,
                NamePattern.of(text),
                NamePattern.of(dot < 0 ? text : text.substring(0, dot)),
                NamePattern.of(text.substring(dot + 1)));
        Predicate<Class<?>> concerned = type -> calls.concerns(Type.getInternalName(type), false, null);
        ofCalls.add(calls);
        control.policy.add(calls);
        control.reprobe(concerned);
        Runnable unfollow = control.attention.followEverywhere(true);
        return () -> {
            ofCalls.remove(calls);
            control.policy.remove(calls);
            unfollow.run();
            control.reprobe(concerned);
        };
    }

    /** Prints the lines of the program that an evaluation runs. */
    <T> T during(Callable<T> evaluation) throws Exception {
        ThreadState state = ThreadState.current();
        Runnable unfollow = control.attention.followEverywhere(false);
        state.tracesEvaluation = true;
        try {
            return evaluation.call();
        } finally {
            state.tracesEvaluation = false;
            unfollow.run();
        }
    }

    void at(Hit hit) {
        if (hit.site.entersLine() && ofLines.stream().anyMatch(it -> it.enabled)) {
            printLine(hit.site);
        } else if (hit.site.kind() == Site.Kind.ENTRY && hit.spilled != null && isTraced(hit.site)) {
            String arguments = hit.frame().variables().stream()
                    .map(it -> it.name() + "=" + control.output.console().describe(it.value()))
                    .collect(Collectors.joining(", ", "(", ")"));
            Deque<Integer> calls = callsAbove(hit);
            print("  ".repeat(calls.size()) + "-> " + name(hit.site) + arguments);
            calls.push(hit.height());
        }
    }

    void onExit(Exit exit) {
        Hit hit = exit.hit();
        if (!hit.thread.tracedCalls.isEmpty() && isTraced(hit.site) && hit.thread.tracedCalls.contains(hit.height())) {
            Object value = exit.value();
            String outcome = exit.threw() && value instanceof Throwable thrown
                    ? " threw " + Exceptions.describe(thrown)
                    : exit.hasValue() ? " ==> " + control.output.console().describe(value) : "";
            print("  ".repeat(callsAbove(hit).size()) + "<- " + name(hit.site) + outcome);
        }
    }

    // By height, since a constructor does not tell when it throws.
    private static Deque<Integer> callsAbove(Hit hit) {
        hit.thread.tracedCalls.removeIf(height -> height >= hit.height());
        return hit.thread.tracedCalls;
    }

    private boolean isTraced(Site site) {
        return ofCalls.stream()
                .anyMatch(it -> it.entry().enabled && it.matches(site.owner().name(), site.methodName()));
    }

    private static String name(Site site) {
        return site.owner().name().substring(site.owner().name().lastIndexOf('/') + 1) + "." + site.methodName();
    }

    void printLine(Site site) {
        SourceFile source = control.output
                .console()
                .sources()
                .of(site.owner().type(), site.owner().fileName());
        String text = source == null || site.line() > source.lines().size()
                ? ""
                : "  " + source.lines().get(site.line() - 1).strip();
        print(site.owner().fileName() + ":" + site.line() + text);
    }

    private void print(String text) {
        control.output.log("[" + Listing.thread(Thread.currentThread()) + "] " + text);
    }
}
