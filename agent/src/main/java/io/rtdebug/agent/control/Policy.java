package io.rtdebug.agent.control;

import io.rtdebug.agent.config.NamePattern;
import io.rtdebug.agent.config.Options;
import io.rtdebug.agent.instrument.ProbePlan;
import io.rtdebug.agent.instrument.ProbePolicy;
import io.rtdebug.agent.instrument.ProbedClass;
import java.security.ProtectionDomain;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/** Gathers the reasons for a class to have full probes. */
final class Policy implements ProbePolicy {
    private final Options options;
    private final BreakpointIndex breakpoints;
    private final Output output;
    private final List<Demand> demands = new CopyOnWriteArrayList<>();

    private volatile boolean trapsExceptions;

    /** A passing need for probes. */
    interface Demand {
        boolean concerns(String internalName, boolean own, @Nullable ProtectionDomain domain);

        void plan(ProbedClass probed, ProbePlan plan);
    }

    Policy(Options options, BreakpointIndex breakpoints, Output output) {
        this.options = options;
        this.breakpoints = breakpoints;
        this.output = output;
    }

    void add(Demand demand) {
        demands.add(demand);
    }

    void trapExceptions(Demand where) {
        trapsExceptions = true;
        add(where);
    }

    void remove(Demand demand) {
        demands.remove(demand);
    }

    @Override
    public boolean mayTouch(String internalName) {
        return !NamePattern.anyMatchesClass(options.excluded(), internalName);
    }

    boolean isIncluded(String internalName) {
        return NamePattern.anyMatchesClass(options.included(), internalName);
    }

    @Override
    public boolean concerns(
            String internalName, @Nullable String fileName, boolean own, @Nullable ProtectionDomain domain) {
        boolean demanded = false;
        for (Demand demand : demands) {
            demanded |= demand.concerns(internalName, own, domain);
        }
        return demanded
                || isIncluded(internalName)
                || !breakpoints.in(internalName, fileName).isEmpty();
    }

    @Override
    public void plan(ProbedClass probed, boolean own, @Nullable ProtectionDomain domain, ProbePlan plan) {
        output.debug("probing " + probed.name());
        breakpoints.plan(probed, domain, plan);
        if (trapsExceptions) {
            plan.addTraps();
        }
        if (isIncluded(probed.name())) {
            plan.probeEveryMethod();
        }
        for (Demand demand : demands) {
            if (demand.concerns(probed.name(), own, domain)) {
                demand.plan(probed, plan);
            }
        }
    }

    @Override
    public void failed(String internalName, String why) {
        output.notice("cannot put probes in " + internalName.replace('/', '.') + ", so it will not stop there: " + why);
    }
}
