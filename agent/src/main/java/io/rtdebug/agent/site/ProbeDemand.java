package io.rtdebug.agent.site;

import io.rtdebug.agent.classes.ClassSummary;
import java.security.ProtectionDomain;
import org.jspecify.annotations.Nullable;

/**
 * A debugger feature's request for full probes in some classes. A full probe is inserted code that passes a line's
 * local variables to the debugger. This interface's methods may be called on any thread, while a class is being loaded
 * or retransformed.
 */
public interface ProbeDemand {
    /**
     * Returns whether the feature could want probes in a class. This must be quick, as it is called for every class.
     *
     * @param own whether the class is the user's own code rather than a library's
     */
    boolean concerns(String internalName, @Nullable String fileName, boolean own, @Nullable ProtectionDomain domain);

    /** Like {@link #concerns}, but for a feature that chooses classes by what their code refers to. */
    default boolean concernsCode(ClassSummary summary) {
        return false;
    }

    /**
     * Adds to {@code plan} the probes that the feature needs in a class for which {@link #concerns} or
     * {@link #concernsCode} has returned true. {@link ProbedClass#code} is not null during this call.
     */
    void plan(ProbedClass probed, @Nullable ProtectionDomain domain, ProbePlan plan);
}
