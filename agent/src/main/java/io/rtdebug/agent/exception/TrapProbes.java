package io.rtdebug.agent.exception;

import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.agent.classes.ProgramJars;
import io.rtdebug.agent.classes.Proxies;
import io.rtdebug.agent.site.ProbeDemand;
import io.rtdebug.agent.site.ProbePlan;
import io.rtdebug.agent.site.ProbePolicy;
import io.rtdebug.agent.site.ProbeTable;
import io.rtdebug.agent.site.ProbedClass;
import io.rtdebug.agent.transform.LoadedClasses;
import java.security.ProtectionDomain;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Installs the instrumentation that sees exceptions: traps, which are handlers inserted into the user's methods, and
 * hooks in exception constructors and test frameworks. This class installs nothing until the user asks to stop at an
 * exception.
 */
public final class TrapProbes implements ProbeDemand {
    private final ProbePolicy policy;
    private final LoadedClasses classes;
    private final ProbeTable table;

    /** The jars that count as the user's own code, in addition to class folders. */
    private final Set<String> ownJars = ConcurrentHashMap.newKeySet();

    private volatile boolean coversMainJar;
    private final AtomicBoolean started = new AtomicBoolean();

    public TrapProbes(ProbePolicy policy, LoadedClasses classes, ProbeTable table) {
        this.policy = policy;
        this.classes = classes;
        this.table = table;
    }

    @Override
    public boolean concerns(
            String internalName, @Nullable String fileName, boolean own, @Nullable ProtectionDomain domain) {
        // Leave out generated proxies and test libraries. An exception only passes through a mock or a matcher on its
        // way to the line that is to blame.
        return (own || isInOwnJar(domain))
                && !Proxies.isGenerated(internalName)
                && (ClassOrigins.isUnpacked(domain) || !Frameworks.isTestLibrary(internalName.replace('/', '.')));
    }

    private boolean isInOwnJar(@Nullable ProtectionDomain domain) {
        return ownJars.contains(ProgramJars.location(domain))
                || ProgramJars.isBootApplication(domain)
                || (coversMainJar && ProgramJars.isMainJar(domain));
    }

    @Override
    public void plan(ProbedClass probed, @Nullable ProtectionDomain domain, ProbePlan plan) {
        plan.probeEveryMethod();
    }

    /**
     * Installs the traps for a {@code catch} command. The jar of {@code java -jar} then counts as the user's own code.
     */
    void turnOnForProgram() {
        boolean isNewJar = !coversMainJar && ProgramJars.hasMainJar();
        coversMainJar = true;
        turnOn(isNewJar);
    }

    /**
     * Installs the traps in the user's code, which from now on includes the jar that the given class comes from.
     *
     * @param user a class that is known to be the user's, wherever it was loaded from
     */
    void turnOn(@Nullable Class<?> user) {
        ProtectionDomain domain = user == null ? null : user.getProtectionDomain();
        turnOn(domain != null
                && !ClassOrigins.isOwn(domain)
                && !ProgramJars.location(domain).isEmpty()
                && ownJars.add(ProgramJars.location(domain)));
    }

    private void turnOn(boolean isNewJar) {
        boolean isFirst = !started.getAndSet(true);
        if (isFirst) {
            policy.trapExceptions();
            policy.add(this);
            classes.installHooks();
            classes.hookExceptions();
        }
        if (isFirst || isNewJar) {
            classes.reprobe(type -> !table.versions(type).isEmpty() || isInOwnJar(type.getProtectionDomain()));
        }
    }
}
