package io.rtdebug.agent.instrument;

import java.lang.instrument.ClassFileTransformer;
import java.security.ProtectionDomain;
import java.util.Collections;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Puts probes into classes as they are loaded or retransformed. */
public final class ProbeTransformer implements ClassFileTransformer {
    private final ProbeTable table;
    private final ProbePolicy policy;
    private final Set<String> wanted = Collections.synchronizedSet(new HashSet<>());

    public ProbeTransformer(ProbeTable table, ProbePolicy policy) {
        this.table = table;
        this.policy = policy;
    }

    /** Makes the next transformation of a class keep its bytes, even if it gets no probes. */
    void want(String internalName) {
        wanted.add(internalName);
    }

    @Override
    public byte @Nullable [] transform(
            @Nullable Module module,
            @Nullable ClassLoader loader,
            @Nullable String name,
            @Nullable Class<?> redefined,
            @Nullable ProtectionDomain domain,
            byte[] bytes) {
        // The first two tests use no other class, which could be the very one that is being loaded.
        if (loader == null
                || loader == getClass().getClassLoader()
                || name == null
                || Origins.isJdk(module, loader)
                || Origins.isDebugger(loader, name)) {
            return null;
        }
        try {
            return transform(loader, name, redefined != null, domain, bytes);
        } catch (RuntimeException | LinkageError | StackOverflowError e) {
            // The JVM would discard it without a word.
            policy.failed(name, e.toString());
            return null;
        }
    }

    private byte @Nullable [] transform(
            ClassLoader loader, String name, boolean again, @Nullable ProtectionDomain domain, byte[] bytes) {
        ClassSummary summary;
        String fileName;
        try {
            summary = new ClassSummary(bytes);
            fileName = summary.fileName();
        } catch (IndexOutOfBoundsException malformed) {
            // The JVM's own ClassFormatError tells the program.
            return null;
        }
        boolean touch = policy.mayTouch(name);
        boolean own = touch && Origins.isOwn(domain);
        boolean planned = touch && (summary.usesApi() || policy.concerns(name, fileName, own));
        boolean keep = again && wanted.remove(name);
        ProbedClass probed = own || planned || keep ? table.register(loader, name, fileName, bytes) : null;
        if (probed == null) {
            return null;
        }
        if (planned || again) {
            probed.keep(bytes);
        }
        ProbePlan plan = new ProbePlan(own);
        if (planned) {
            if (summary.usesApi()) {
                Objects.requireNonNull(probed.code()).planApiCalls(plan);
            }
            policy.plan(probed, own, domain, plan);
        }
        return plan.marks || plan.hasFullProbes() ? Weaver.weave(bytes, probed, plan, policy) : null;
    }
}
