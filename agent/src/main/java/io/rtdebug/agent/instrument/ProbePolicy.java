package io.rtdebug.agent.instrument;

import java.security.ProtectionDomain;
import org.jspecify.annotations.Nullable;

/** Decides which probes a class gets. Asked on any thread, while the class is loaded or retransformed. */
public interface ProbePolicy {
    /** False if the class must be left alone, whatever else is asked. */
    boolean mayTouch(String internalName);

    /** Whether the class could need full probes. Must be quick: it is asked of every class. */
    boolean concerns(String internalName, @Nullable String fileName, boolean own, @Nullable ProtectionDomain domain);

    /** Asks {@code plan} for what the class needs. Its {@link ProbedClass#code} is at hand. */
    void plan(ProbedClass probed, boolean own, @Nullable ProtectionDomain domain, ProbePlan plan);

    /** Tells the user that a class is running without the probes that were planned for it. */
    void failed(String internalName, String why);
}
