package io.rtdebug.agent.step;

import io.rtdebug.agent.breakpoint.Breakpoint;
import io.rtdebug.agent.breakpoint.KindHandler;
import io.rtdebug.agent.config.NamePattern;
import io.rtdebug.agent.event.Exit;
import io.rtdebug.agent.event.Hit;
import io.rtdebug.agent.event.ProbeListener;
import io.rtdebug.agent.event.ProgramThread;
import io.rtdebug.agent.event.SiteInterest;
import io.rtdebug.agent.output.LazyConsole;
import io.rtdebug.agent.output.Output;
import io.rtdebug.agent.site.ProbeDemand;
import io.rtdebug.agent.site.ProbePlan;
import io.rtdebug.agent.site.ProbePolicy;
import io.rtdebug.agent.site.ProbedClass;
import io.rtdebug.agent.site.Site;
import io.rtdebug.agent.site.SiteKind;
import io.rtdebug.agent.transform.LoadedClasses;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.reload.Edits;
import io.rtdebug.console.render.Exceptions;
import io.rtdebug.console.render.Listing;
import io.rtdebug.console.source.SourceFile;
import java.security.ProtectionDomain;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/**
 * Implements the {@code trace} command: prints each source line as it starts to run, and each traced call as it begins
 * and ends.
 */
public final class Tracer implements ProbeListener, KindHandler {
    /**
     * The argument of {@code trace} that asks for source lines to be traced. Any other argument is a pattern of methods
     * to trace.
     */
    private static final String LINES = "on";

    private final SiteInterest interest;
    private final ProbePolicy policy;
    private final LoadedClasses classes;
    private final LazyConsole console;
    private final Output output;

    /** For each thread, the heights (positions from the bottom of the stack) of the traced calls that it is in. */
    private final ThreadLocal<Deque<Integer>> openCalls = ThreadLocal.withInitial(ArrayDeque::new);

    private final List<Breakpoint> ofLines = new CopyOnWriteArrayList<>();
    private final List<Calls> ofCalls = new CopyOnWriteArrayList<>();

    /**
     * A trace of the calls that match a pattern. A pattern is read in two ways: as classes followed by methods, as in
     * {@code Cart.get*}, and as classes alone, as in {@code com.acme.*}, which traces all methods of those classes.
     */
    private record Calls(Breakpoint entry, NamePattern whole, NamePattern classes, NamePattern methods)
            implements ProbeDemand {
        @Override
        public boolean concerns(
                String internalName, @Nullable String fileName, boolean own, @Nullable ProtectionDomain domain) {
            return whole.matchesClass(internalName) || classes.matchesClass(internalName);
        }

        boolean matches(String internalName, String method) {
            return whole.matchesClass(internalName) || (classes.matchesClass(internalName) && methods.matches(method));
        }

        @Override
        public void plan(ProbedClass probed, @Nullable ProtectionDomain domain, ProbePlan plan) {
            Objects.requireNonNull(probed.code()).methods().stream()
                    .filter(it -> matches(probed.name(), it.name())
                            && !Edits.isLeftOver(probed.loader(), probed.name(), it.node()))
                    .forEach(it -> plan.spillAtEntry(it.key()));
        }
    }

    public Tracer(
            SiteInterest interest, ProbePolicy policy, LoadedClasses classes, LazyConsole console, Output output) {
        this.interest = interest;
        this.policy = policy;
        this.classes = classes;
        this.console = console;
        this.output = output;
    }

    @Override
    public Runnable add(Breakpoint entry, @Nullable Frame frame) {
        String text = entry.spec.text();
        if (text.equals(LINES)) {
            ofLines.add(entry);
            Runnable unfollow = interest.followEverywhere(true);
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
        Predicate<Class<?>> concerned = type -> calls.concerns(Type.getInternalName(type), null, false, null);
        ofCalls.add(calls);
        policy.add(calls);
        classes.reprobe(concerned);
        Runnable unfollow = interest.followEverywhere(true);
        return () -> {
            ofCalls.remove(calls);
            policy.remove(calls);
            unfollow.run();
            classes.reprobe(concerned);
        };
    }

    /**
     * Runs the given evaluation and returns its result, printing each source line of the program that the evaluation
     * reaches.
     */
    public <T> T during(Callable<T> evaluation) throws Exception {
        Runnable unfollow = interest.followEverywhere(false);
        try {
            return ProgramThread.current().observe(evaluation, this::printLine);
        } finally {
            unfollow.run();
        }
    }

    @Override
    public void onHit(Hit hit) {
        if (hit.site().entersLine() && ofLines.stream().anyMatch(Breakpoint::isEnabled)) {
            printLine(hit.site());
        } else if (hit.site().kind() == SiteKind.ENTRY && hit.isSpilled() && isTraced(hit.site())) {
            String arguments = hit.frame().variables().stream()
                    .map(it -> it.name() + "=" + console.get().describe(it.value()))
                    .collect(Collectors.joining(", ", "(", ")"));
            Deque<Integer> calls = enclosingCalls(hit);
            print("  ".repeat(calls.size()) + "-> " + name(hit.site()) + arguments);
            calls.push(hit.height());
        }
    }

    @Override
    public void onExit(Exit exit) {
        Hit hit = exit.hit();
        if (isTraced(hit.site())
                && !openCalls.get().isEmpty()
                && openCalls.get().contains(hit.height())) {
            Object value = exit.value();
            String outcome = exit.threw() && value instanceof Throwable thrown
                    ? " threw " + Exceptions.describe(thrown)
                    : exit.hasValue() ? " ==> " + console.get().describe(value) : "";
            print("  ".repeat(enclosingCalls(hit).size()) + "<- " + name(hit.site()) + outcome);
        }
    }

    // Returns the heights of the traced calls that enclose the hit's frame. It first removes the calls at or above that
    // frame's height, which have ended. Waiting for each call's exit would not do, because a constructor does not
    // report its exit when it throws.
    private Deque<Integer> enclosingCalls(Hit hit) {
        openCalls.get().removeIf(height -> height >= hit.height());
        return openCalls.get();
    }

    private boolean isTraced(Site site) {
        return ofCalls.stream()
                .anyMatch(
                        it -> it.entry().isEnabled() && it.matches(site.owner().name(), site.methodName()));
    }

    private static String name(Site site) {
        String owner = Edits.hostName(site.owner().name());
        return owner.substring(owner.lastIndexOf('/') + 1) + "." + site.methodName();
    }

    private void printLine(Site site) {
        SourceFile source =
                console.get().sources().of(site.owner().type(), site.owner().fileName());
        String text = source == null || site.line() > source.lines().size()
                ? ""
                : "  " + source.lines().get(site.line() - 1).strip();
        print(site.owner().fileName() + ":" + site.line() + text);
    }

    private void print(String text) {
        output.log("[" + Listing.thread(Thread.currentThread()) + "] " + text);
    }
}
