package io.rtdebug.agent.site;

import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.agent.classes.ClassSummary;
import io.rtdebug.agent.code.MethodCode;
import io.rtdebug.agent.config.NamePattern;
import io.rtdebug.agent.output.Output;
import java.security.ProtectionDomain;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/**
 * Decides which probes (inserted code) a class gets, from the options and from the features' {@link ProbeDemand}s. A
 * <i>mark</i> is a probe that only reports that a line starts; a <i>full probe</i> also passes the local variables to
 * the debugger.
 */
public final class ProbePolicy {
    private final List<NamePattern> included;
    private final List<NamePattern> excluded;
    private final Output output;
    private final List<ProbeDemand> demands = new CopyOnWriteArrayList<>();
    private final Set<String> admitted = ConcurrentHashMap.newKeySet();
    private volatile boolean trapsExceptions;
    private volatile boolean expectsStops;

    public ProbePolicy(List<NamePattern> included, List<NamePattern> excluded, Output output) {
        this.included = included;
        this.excluded = excluded;
        this.output = output;
    }

    /** Adds a demand. It affects a class that is already loaded only once that class is retransformed. */
    public void add(ProbeDemand demand) {
        demands.add(demand);
    }

    public void remove(ProbeDemand demand) {
        demands.remove(demand);
    }

    /**
     * From now on, every method that gets full probes also gets traps: exception handlers that report the local
     * variables when an instruction throws.
     */
    public void trapExceptions() {
        trapsExceptions = true;
    }

    /** From now on, marks are inserted even where they make a method too long for the JIT to inline. */
    public void expectStops() {
        expectsStops = true;
    }

    public boolean expectsStops() {
        return expectsStops || trapsExceptions;
    }

    /**
     * Lets a class of the JDK have the probes that are demanded, when it is next retransformed. No JDK class gets
     * probes while it is being loaded, since the code that inserts probes may itself need the class that is being
     * loaded.
     */
    public void admit(Class<?> jdkClass) {
        admitted.add(ClassOrigins.internalName(jdkClass));
    }

    public boolean isAdmitted(String internalName) {
        return admitted.contains(internalName);
    }

    /** Returns false if the options exclude the class, which must then be left unchanged whatever is demanded. */
    public boolean mayTouch(String internalName) {
        return !NamePattern.anyMatchesClass(excluded, internalName);
    }

    public boolean hasExclusions() {
        return !excluded.isEmpty();
    }

    public boolean isIncluded(String internalName) {
        return NamePattern.anyMatchesClass(included, internalName);
    }

    /** Returns whether the class could need full probes. */
    public boolean concerns(
            String internalName,
            @Nullable String fileName,
            boolean own,
            @Nullable ProtectionDomain domain,
            ClassSummary summary) {
        boolean demanded = false;
        // Ask every demand, even after one has said yes: a demand may keep track of the classes that are loaded.
        for (ProbeDemand demand : demands) {
            demanded |= demand.concerns(internalName, fileName, own, domain) || demand.concernsCode(summary);
        }
        return demanded || isIncluded(internalName);
    }

    public void plan(
            ProbedClass probed, boolean own, @Nullable ProtectionDomain domain, ClassSummary summary, ProbePlan plan) {
        output.debug("probing " + probed.name());
        if (trapsExceptions && !probed.isJdk()) {
            plan.addTraps();
        }
        if (isIncluded(probed.name()) && !probed.isJdk()) {
            plan.probeEveryMethod();
        }
        for (ProbeDemand demand : demands) {
            if (demand.concerns(probed.name(), probed.fileName(), own, domain) || demand.concernsCode(summary)) {
                demand.plan(probed, domain, plan);
            }
        }
        if (probed.isJdk()) {
            for (MethodCode method : Objects.requireNonNull(probed.code()).methods()) {
                if (JdkLimits.whyNoProbes(probed.name(), method.name()) != null) {
                    plan.of(method.key()).leaveUntouched();
                }
            }
        }
    }

    /** Tells the user that a class is running without the probes that were planned for it. */
    public void failed(String internalName, String why) {
        output.notice("cannot put probes in " + internalName.replace('/', '.') + ", so it will not stop there: " + why);
    }
}
