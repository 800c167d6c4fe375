package io.rtdebug.console.render;

import io.rtdebug.console.jvm.ObjectFields;
import io.rtdebug.console.jvm.PrivateAccess;
import java.util.List;
import java.util.concurrent.locks.AbstractOwnableSynchronizer;
import java.util.stream.Stream;

/**
 * Tells which objects can be turned into text only on the thread that is paused in the debugger, and not on a helper
 * thread. Such an object uses a lock that the paused thread holds, or has code that depends on which thread runs it.
 */
final class ThreadTies {
    private static final int MOST_OBJECTS = 300;

    private final Thread paused = Thread.currentThread();
    private final List<Object> monitors;

    /**
     * Must be called on the paused thread.
     *
     * @param monitors the objects whose monitors the current thread holds
     */
    ThreadTies(List<Object> monitors) {
        this.monitors = monitors;
    }

    boolean isToStringTied(Object value) {
        return TextReach.search(value, MOST_OBJECTS, it -> isHeld(it) || isTiedToThread(TextCode.of(it.getClass())))
                == TextReach.Result.FOUND;
    }

    /**
     * Returns whether only the paused thread can iterate a container. Iterating takes the container's own lock, but not
     * the locks of its elements.
     */
    boolean isIterationTied(Object container) {
        return isOrHasHeld(container, 2);
    }

    private boolean isTiedToThread(TextCode code) {
        return code.asksForItsThread()
                || code.statics().stream()
                        .filter(it -> PrivateAccess.isInitialised(it.getDeclaringClass()))
                        .flatMap(it -> Stream.ofNullable(PrivateAccess.read(it, null)))
                        .anyMatch(it -> isOrHasHeld(it, 2));
    }

    // Fields are followed because a ReentrantLock keeps its owner in an inner object, one field further in.
    private boolean isOrHasHeld(Object value, int levels) {
        return isHeld(value)
                || (levels > 0
                        && !(value instanceof Class)
                        && ObjectFields.values(value, type -> !type.isPrimitive() && !type.isArray())
                                .anyMatch(it -> isOrHasHeld(it, levels - 1)));
    }

    /**
     * Returns whether the paused thread holds a lock.
     *
     * @param lock an object that is synchronized on, or the inner synchronizer of a {@code java.util.concurrent} lock
     */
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
