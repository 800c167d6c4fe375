package io.rtdebug.agent.site;

import io.rtdebug.agent.classes.ClassSummary;
import java.security.ProtectionDomain;
import org.jspecify.annotations.Nullable;

/** A feature's need for full probes in some classes. Asked on any thread, while a class is loaded or retransformed. */
public interface ProbeDemand {
    /**
     * Whether it could want probes in a class. Must be quick, as it is asked of every class.
     *
     * @param own whether the class is the user's own
     */
    boolean concerns(String internalName, @Nullable String fileName, boolean own, @Nullable ProtectionDomain domain);

    /** As {@link #concerns}, for a demand that goes by what a class's code refers to. */
    default boolean concernsCode(ClassSummary summary) {
        return false;
    }

    /** Adds to {@code plan} what it needs in a class that it concerns. The {@link ProbedClass#code} is at hand. */
    void plan(ProbedClass probed, @Nullable ProtectionDomain domain, ProbePlan plan);
}
