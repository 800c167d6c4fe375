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

/** Decides which probes a class gets, from the options and from what the features demand. */
public final class ProbePolicy {
    private final List<NamePattern> included;
    private final List<NamePattern> excluded;
    private final Output output;
    private final List<ProbeDemand> demands = new CopyOnWriteArrayList<>();
    private final Set<String> ofJdk = ConcurrentHashMap.newKeySet();
    private volatile boolean trapsExceptions;
    private volatile boolean expectsStops;

    public ProbePolicy(List<NamePattern> included, List<NamePattern> excluded, Output output) {
        this.included = included;
        this.excluded = excluded;
        this.output = output;
    }

    /** Classes that are loaded already feel it only once they are retransformed. */
    public void add(ProbeDemand demand) {
        demands.add(demand);
    }

    public void remove(ProbeDemand demand) {
        demands.remove(demand);
    }

    /** From now on, every method that gets full probes gets traps too. */
    public void trapExceptions() {
        trapsExceptions = true;
    }

    /** From now on, marks go in even where they keep a method from being inlined. */
    public void expectStops() {
        expectsStops = true;
    }

    public boolean expectsStops() {
        return expectsStops || trapsExceptions;
    }

    /**
     * Lets a class of the JDK have the probes that are demanded, when it is next retransformed. None gets any as it is
     * loaded, since writing probes may need that very class.
     */
    public void admit(Class<?> jdkClass) {
        ofJdk.add(ClassOrigins.internalName(jdkClass));
    }

    public boolean isAdmitted(String internalName) {
        return ofJdk.contains(internalName);
    }

    /** False if the class must be left alone, whatever else is asked. */
    public boolean mayTouch(String internalName) {
        return !NamePattern.anyMatchesClass(excluded, internalName);
    }

    public boolean isIncluded(String internalName) {
        return NamePattern.anyMatchesClass(included, internalName);
    }

    /** Whether the class could need full probes. */
    public boolean concerns(
            String internalName,
            @Nullable String fileName,
            boolean own,
            @Nullable ProtectionDomain domain,
            ClassSummary summary) {
        boolean demanded = false;
        // No short cut: a demand may take note of the classes that are being loaded.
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
