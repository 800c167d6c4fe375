package io.rtdebug.agent.exception;

import io.rtdebug.agent.instrument.ClassOrigins;
import io.rtdebug.agent.instrument.LoadedClasses;
import io.rtdebug.agent.instrument.ProbeDemand;
import io.rtdebug.agent.instrument.ProbePlan;
import io.rtdebug.agent.instrument.ProbePolicy;
import io.rtdebug.agent.instrument.ProbeTable;
import io.rtdebug.agent.instrument.ProbedClass;
import io.rtdebug.console.source.SourceRoots;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.security.ProtectionDomain;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** The probes and hooks that it takes to see exceptions. There are none until the user asks to stop at one. */
public final class TrapProbes implements ProbeDemand {
    private final ProbePolicy policy;
    private final LoadedClasses classes;
    private final ProbeTable table;

    /** Besides folders, the jars that count as the user's own. */
    private final Set<String> ownJars = ConcurrentHashMap.newKeySet();

    /** By the URL that classes come from, whether that is {@link #programJar}. */
    private final Map<String, Boolean> isProgramJar = new ConcurrentHashMap<>();

    private volatile @Nullable File programJar;
    private final AtomicBoolean started = new AtomicBoolean();

    public TrapProbes(ProbePolicy policy, LoadedClasses classes, ProbeTable table) {
        this.policy = policy;
        this.classes = classes;
        this.table = table;
    }

    @Override
    public boolean concerns(
            String internalName, @Nullable String fileName, boolean own, @Nullable ProtectionDomain domain) {
        return own || isInOwnJar(domain);
    }

    private boolean isInOwnJar(@Nullable ProtectionDomain domain) {
        String location = ClassOrigins.location(domain);
        // Spring Boot keeps the program's classes there, and its libraries elsewhere.
        return ownJars.contains(location)
                || location.contains("BOOT-INF/classes")
                || (programJar != null && isProgramJar.computeIfAbsent(location, key -> isProgramJar(domain)));
    }

    // By file, since one jar has many names: ./app.jar, a link to it, or a URL with escapes.
    private boolean isProgramJar(@Nullable ProtectionDomain domain) {
        Path file = SourceRoots.location(domain);
        try {
            return file != null && file.toFile().getCanonicalFile().equals(programJar);
        } catch (IOException unreadable) {
            return false;
        }
    }

    @Override
    public void plan(ProbedClass probed, @Nullable ProtectionDomain domain, ProbePlan plan) {
        plan.probeEveryMethod();
    }

    /** For a {@code catch}. The jar of {@code java -jar} then counts as the user's own. */
    void turnOnForProgram() {
        String classPath = System.getProperty("java.class.path", "");
        boolean isNewJar = programJar == null && classPath.endsWith(".jar") && !classPath.contains(File.pathSeparator);
        if (isNewJar) {
            try {
                programJar = new File(classPath).getCanonicalFile();
            } catch (IOException unreadable) {
                // Its classes then count as a library's.
            }
        }
        turnOn(isNewJar);
    }

    /** @param user a class that is known to be the user's, wherever it was loaded from */
    void turnOn(@Nullable Class<?> user) {
        ProtectionDomain domain = user == null ? null : user.getProtectionDomain();
        turnOn(domain != null
                && !ClassOrigins.isOwn(domain)
                && !ClassOrigins.location(domain).isEmpty()
                && ownJars.add(ClassOrigins.location(domain)));
    }

    private void turnOn(boolean isNewJar) {
        boolean isFirst = !started.getAndSet(true);
        if (isFirst) {
            policy.trapExceptions();
            policy.add(this);
            classes.hookExceptions();
        }
        if (isFirst || isNewJar) {
            classes.reprobe(type -> !table.versions(type).isEmpty() || isInOwnJar(type.getProtectionDomain()));
        }
    }
}
