package io.rtdebug.agent.instrument;

import java.lang.instrument.ClassFileTransformer;
import java.security.ProtectionDomain;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/** Puts probes into classes as they are loaded or retransformed. */
public final class ProbeTransformer implements ClassFileTransformer {
    private final ProbeTable table;
    private final ProbePolicy policy;
    private final Set<String> wanted = Collections.synchronizedSet(new HashSet<>());

    private final Map<Class<?>, byte[]> reloaded = Collections.synchronizedMap(new WeakHashMap<>());

    public ProbeTransformer(ProbeTable table, ProbePolicy policy) {
        this.table = table;
        this.policy = policy;
    }

    /** Notes what a class is being redefined to, or with null that it is not; gives what was noted before. */
    byte @Nullable [] setReloaded(Class<?> type, byte @Nullable [] bytes) {
        return bytes == null ? reloaded.remove(type) : reloaded.put(type, bytes);
    }

    // JDK 17 retransforms from the bytes that a class was loaded with, which would undo a reload.
    private byte @Nullable [] reloadedBytes(Class<?> type, byte[] given) {
        byte[] latest = reloaded.get(type);
        for (ProbedClass version : latest == null ? List.<ProbedClass>of() : table.versions(type)) {
            if (version.checksum == ProbeTable.checksum(given)) {
                return latest;
            }
        }
        return null;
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
        if (name != null && name.startsWith(SourceLauncherPatch.PACKAGE)) {
            return SourceLauncherPatch.apply(bytes);
        }
        // The first two tests use no other class, which could be the very one that is being loaded.
        if (loader == null
                || loader == getClass().getClassLoader()
                || name == null
                || ClassOrigins.isJdk(module, loader)
                || ClassOrigins.isDebugger(loader, name)) {
            return null;
        }
        try {
            byte[] reloaded = redefined == null ? null : reloadedBytes(redefined, bytes);
            byte[] transformed =
                    transform(loader, name, redefined != null, domain, reloaded == null ? bytes : reloaded);
            byte[] probed = transformed == null ? reloaded : transformed;
            boolean timesTests = name.startsWith("org/junit/jupiter/") && name.contains("Timeout");
            return timesTests ? TimeoutPatch.apply(probed == null ? bytes : probed) : probed;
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
        boolean own = touch && ClassOrigins.isOwn(domain);
        boolean planned = touch && (summary.usesApi() || policy.concerns(name, fileName, own, domain));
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
