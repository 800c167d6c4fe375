package io.rtdebug.agent.transform;

import io.rtdebug.agent.site.ProbeTable;
import io.rtdebug.agent.site.ProbedClass;
import io.rtdebug.console.jvm.PrivateAccess;
import io.rtdebug.console.jvm.WeakIdentityMap;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a retransformation from undoing a redefinition, whether by the {@code reload} command or by another tool's hot
 * swap. JDK 17 may start a retransformation from the bytes that the class had when it was first transformed.
 */
final class Redefinitions {
    private final WeakIdentityMap<Class<?>, Redefinition> byClass = new WeakIdentityMap<>();

    /**
     * One attempt to redefine a class. A transformer runs before the JVM has accepted or refused the new bytes, so the
     * outcome is read later from the class's count of redefinitions.
     *
     * @param outdated the checksums of the earlier versions of the class
     * @param countBefore the class's count of redefinitions before this attempt, or {@code SETTLED} once the JVM is
     *     known to have accepted the attempt
     * @param taken the last earlier redefinition that the JVM accepted
     */
    @SuppressWarnings("ArrayRecordComponent") // They are never compared.
    private record Redefinition(
            byte[] bytes,
            Set<Long> outdated,
            int countBefore,
            @Nullable Redefinition taken) {}

    private static final int SETTLED = -1;

    /**
     * Returns the bytes to transform for a class that is already loaded. These are the given bytes, unless a
     * retransformation has started from an outdated version; then they are the bytes of the last accepted redefinition.
     *
     * @param versions the versions of the class that the transformer has seen so far
     */
    byte[] current(Class<?> type, byte[] given, List<ProbedClass> versions) {
        Redefinition last = settle(type);
        if (isRetransforming()) {
            return last != null && last.outdated().contains(ProbeTable.checksum(given)) ? last.bytes() : given;
        }
        Set<Long> outdated = new HashSet<>();
        for (ProbedClass version : versions) {
            outdated.add(version.checksum);
        }
        byClass.put(type, new Redefinition(given, outdated, count(type), last));
        return given;
    }

    /** Returns the last redefinition of a class that the JVM accepted, or null if there is none. */
    private @Nullable Redefinition settle(Class<?> type) {
        Redefinition last = byClass.get(type);
        if (last == null || last.countBefore() == SETTLED) {
            return last;
        }
        Redefinition taken = count(type) == last.countBefore()
                ? last.taken()
                : new Redefinition(last.bytes(), last.outdated(), SETTLED, null);
        if (taken == null) {
            byClass.remove(type);
        } else {
            byClass.put(type, taken);
        }
        return taken;
    }

    // The JVM calls a transformer in the same way for a retransformation and a redefinition, so only the call stack
    // tells them apart. An IDE's hot swap has no calling Java frames at all, and so counts as a redefinition.
    private static boolean isRetransforming() {
        for (StackTraceElement frame : new Throwable().getStackTrace()) {
            if (frame.getClassName().equals("sun.instrument.InstrumentationImpl")
                    && frame.getMethodName().endsWith("Classes0")) {
                return frame.getMethodName().startsWith("retransform");
            }
        }
        return false;
    }

    private static int count(Class<?> type) {
        try {
            return (int) PrivateAccess.lookup()
                    .findGetter(Class.class, "classRedefinedCount", int.class)
                    .invoke(type);
        } catch (Throwable e) {
            throw new IllegalStateException("this JVM does not count redefinitions", e);
        }
    }
}
