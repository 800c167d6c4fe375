package io.rtdebug.console.jvm;

import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Counts the times that the user has changed the program from the debugger, or may have: by typed Java, or by a reload.
 * The record of the past does not contain those changes, so it asks here whether there was one since some moment. A
 * <i>stamp</i> is the count at some time.
 */
public final class Interventions {
    private static final AtomicLong COUNT = new AtomicLong();

    /** For the name of each field that typed code has assigned, the stamps of the last time and the time before. */
    private static final Map<String, long[]> ASSIGNMENTS = new ConcurrentHashMap<>();

    /** For the name of each constant that a reload has changed, the stamp of the last such reload. */
    private static final Map<String, Long> CONSTANTS = new ConcurrentHashMap<>();

    private static final WeakIdentityMap<Class<?>, List<Version>> RELOADS = new WeakIdentityMap<>();
    private static final NavigableSet<Long> RELOAD_STAMPS = new ConcurrentSkipListSet<>(Set.of(Long.MAX_VALUE));
    private static volatile long lastReload;
    private static volatile @Nullable Runnable onReload;

    /** The class file that a class had until the reload with the given stamp. */
    @SuppressWarnings("ArrayRecordComponent") // They are never compared.
    private record Version(long until, byte[] classFile) {}

    private Interventions() {}

    public static long stamp() {
        return COUNT.get();
    }

    /** Notes code that may change the program, and that assigns the named fields itself. */
    public static void note(Collection<String> fields) {
        long stamp = COUNT.incrementAndGet();
        for (String field : fields) {
            long[] earlier = ASSIGNMENTS.get(field);
            ASSIGNMENTS.put(field, new long[] {stamp, earlier == null ? 0 : earlier[0]});
        }
    }

    /** Returns how often typed code has assigned a field of this name since a stamp: 0, 1, or 2 for more than once. */
    public static int assignmentsSince(String field, long stamp) {
        long[] stamps = ASSIGNMENTS.get(field);
        return stamps == null || stamps[0] <= stamp ? 0 : stamps[1] <= stamp ? 1 : 2;
    }

    /** Notes that a reload is about to replace a class's code, and perhaps to compute its static fields again. */
    public static void noteReload(Class<?> type, byte[] formerClassFile) {
        RELOADS.computeIfAbsent(type, CopyOnWriteArrayList::new).add(new Version(countReload(), formerClassFile));
    }

    private static long countReload() {
        long stamp = COUNT.incrementAndGet();
        RELOAD_STAMPS.add(stamp);
        lastReload = stamp;
        Runnable action = onReload;
        if (action != null) {
            action.run();
        }
        return stamp;
    }

    /** Notes that a reload has changed constants, which the compiler copies into the code that uses them. */
    public static void noteConstants(Collection<String> names) {
        if (!names.isEmpty()) {
            long stamp = countReload();
            names.forEach(it -> CONSTANTS.put(it, stamp));
        }
    }

    /** Returns the names of the constants that a reload has changed since a stamp. */
    public static Set<String> constantsEditedSince(long stamp) {
        Set<String> names = new HashSet<>(CONSTANTS.keySet());
        names.removeIf(it -> CONSTANTS.getOrDefault(it, stamp) <= stamp);
        return names;
    }

    public static long lastReload() {
        return lastReload;
    }

    /** Returns the stamp of the first reload after a stamp, or the greatest long if there has been none. */
    public static long firstReloadAfter(long stamp) {
        return Objects.requireNonNull(RELOAD_STAMPS.higher(stamp));
    }

    public static void onReload(Runnable action) {
        onReload = action;
    }

    /** Returns the class file that a class had at a stamp, or null if the class has not been reloaded since. */
    public static byte @Nullable [] formerClassFile(Class<?> type, long stamp) {
        for (Version version : Objects.requireNonNullElse(RELOADS.get(type), List.<Version>of())) {
            if (version.until() > stamp) {
                return version.classFile();
            }
        }
        return null;
    }
}
