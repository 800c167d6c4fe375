package io.rtdebug.agent.control;

import io.rtdebug.agent.instrument.ClassOrigins;
import io.rtdebug.agent.instrument.ProbePlan;
import io.rtdebug.agent.instrument.ProbedClass;
import java.io.File;
import java.security.ProtectionDomain;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** What the user has asked of exceptions, and the probes and hooks that this takes. Until then there are none. */
final class Traps implements Policy.Demand {
    static final String UNCAUGHT = "uncaught";
    static final String TESTS = "tests";

    private final Control control;
    final List<Breakpoint> catches = new CopyOnWriteArrayList<>();
    /** Besides folders, the jars that count as the user's own: those from which withRepl was called. */
    private final Set<String> ownJars = ConcurrentHashMap.newKeySet();

    private final AtomicBoolean started = new AtomicBoolean();

    /**
     * A stretch of one thread's work in which an exception that escapes is a stop.
     *
     * @param floor handlers in frames of this height or less do not count as catching
     * @param pushed whether it is ended by a pop, rather than by the end of a block
     * @param isTest whether it is a JUnit test, which finds its own floor
     */
    record Scope(int floor, boolean pushed, boolean isTest) {}

    Traps(Control control) {
        this.control = control;
    }

    @Override
    public boolean concerns(String internalName, boolean own, @Nullable ProtectionDomain domain) {
        return own || ownJars.contains(ClassOrigins.location(domain));
    }

    @Override
    public void plan(ProbedClass probed, ProbePlan plan) {
        plan.probeEveryMethod();
    }

    /** @param user a class that is known to be the user's, wherever it was loaded from */
    void turnOn(@Nullable Class<?> user) {
        ProtectionDomain domain = user == null ? null : user.getProtectionDomain();
        boolean isNewJar = domain != null
                && !ClassOrigins.isOwn(domain)
                && !ClassOrigins.location(domain).isEmpty()
                && ownJars.add(ClassOrigins.location(domain));
        boolean isFirst = !started.getAndSet(true);
        if (isFirst) {
            control.policy.trapExceptions(this);
            control.classes.hookExceptions();
        }
        if (isFirst || isNewJar) {
            control.reprobe(type -> !control.table.versions(type).isEmpty()
                    || ownJars.contains(ClassOrigins.location(type.getProtectionDomain())));
        }
    }

    /** Returns the action that removes it. */
    Runnable add(Breakpoint entry) {
        // The jar of "java -jar" is the user's own.
        String classPath = System.getProperty("java.class.path", "");
        if (classPath.endsWith(".jar") && !classPath.contains(File.pathSeparator)) {
            ownJars.add(new File(classPath).getAbsoluteFile().toURI().toString());
        }
        turnOn(null);
        catches.add(entry);
        return () -> catches.remove(entry);
    }

    /** Whether an exception on this thread could be a stop. */
    boolean concern(ThreadState thread, Throwable thrown) {
        return control.stops.areOn()
                && (!thread.scopes.isEmpty() || !catches.isEmpty())
                && !thread.exceptions.hasStoppedFor(thrown);
    }
}
