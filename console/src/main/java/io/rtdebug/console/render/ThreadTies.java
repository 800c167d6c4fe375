package io.rtdebug.console.render;

import io.rtdebug.console.jvm.ObjectFields;
import io.rtdebug.console.jvm.PrivateAccess;
import java.util.List;
import java.util.concurrent.locks.AbstractOwnableSynchronizer;
import java.util.stream.Stream;

/** Tells which objects only the paused thread can show: they use a lock that it holds, or ask which thread runs them. */
final class ThreadTies {
    private static final int MOST_OBJECTS = 300;

    private final Thread paused = Thread.currentThread();
    private final List<Object> monitors;

    /** @param monitors the objects that the current thread has synchronized on */
    ThreadTies(List<Object> monitors) {
        this.monitors = monitors;
    }

    boolean bindText(Object value) {
        return TextReach.search(value, MOST_OBJECTS, it -> isHeld(it) || asksOrLocks(TextCode.of(it.getClass())))
                == TextReach.Result.FOUND;
    }

    /** Iterating takes a container's own lock, but not those of its elements. */
    boolean bindIteration(Object container) {
        return isOrHasHeld(container, 2);
    }

    private boolean asksOrLocks(TextCode code) {
        return code.asksForItsThread()
                || code.statics().stream()
                        .filter(it -> PrivateAccess.isInitialised(it.getDeclaringClass()))
                        .flatMap(it -> Stream.ofNullable(PrivateAccess.read(it, null)))
                        .anyMatch(it -> isOrHasHeld(it, 2));
    }

    // A ReentrantLock keeps its owner one field further in.
    private boolean isOrHasHeld(Object value, int levels) {
        return isHeld(value)
                || (levels > 0
                        && !(value instanceof Class)
                        && ObjectFields.values(value, type -> !type.isPrimitive() && !type.isArray())
                                .anyMatch(it -> isOrHasHeld(it, levels - 1)));
    }

    /** @param lock a monitor's object, or the inner part of a lock of {@code java.util.concurrent} */
    boolean isHeld(Object lock) {
        if (lock instanceof AbstractOwnableSynchronizer) {
            return ObjectFields.of(AbstractOwnableSynchronizer.class).stream()
                    .anyMatch(it -> ObjectFields.read(it, lock) == paused);
        }
        // A static synchronized method locks its class.
        return monitors.stream().anyMatch(it -> it == lock || it == lock.getClass());
    }

    boolean holdsMonitor(int identityHashCode) {
        return monitors.stream().anyMatch(it -> System.identityHashCode(it) == identityHashCode);
    }
}
