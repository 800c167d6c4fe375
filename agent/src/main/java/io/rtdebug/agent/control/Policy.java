package io.rtdebug.agent.control;

import io.rtdebug.agent.instrument.ProbePlan;
import io.rtdebug.agent.instrument.ProbePolicy;
import io.rtdebug.agent.instrument.ProbedClass;
import java.security.ProtectionDomain;
import org.jspecify.annotations.Nullable;

/** Gathers the reasons for a class to have full probes. */
public final class Policy implements ProbePolicy {
    private final BreakpointIndex breakpoints;
    private final Output output;

    public Policy(BreakpointIndex breakpoints, Output output) {
        this.breakpoints = breakpoints;
        this.output = output;
    }

    @Override
    public boolean mayTouch(String internalName) {
        return true;
    }

    @Override
    public boolean concerns(String internalName, @Nullable String fileName, boolean own) {
        return !breakpoints.in(internalName, fileName).isEmpty();
    }

    @Override
    public void plan(ProbedClass probed, boolean own, @Nullable ProtectionDomain domain, ProbePlan plan) {
        output.debug("probing " + probed.name());
        breakpoints.plan(probed, domain, plan);
    }

    @Override
    public void failed(String internalName, String why) {
        output.notice("cannot put probes in " + internalName.replace('/', '.') + ", so it will not stop there: " + why);
    }
}
