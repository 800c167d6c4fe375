package io.rtdebug.console.operation;

import io.rtdebug.console.jvm.PrivateAccess;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.AbstractOwnableSynchronizer;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A snapshot of which lock each thread is waiting for, and which thread holds that lock. The threads are read at about
 * the same time, not at one instant. None of the program's code is run.
 */
final class LockWaits {
    private final List<Thread> threads;
    private final IdentityHashMap<Thread, Wait> waits = new IdentityHashMap<>();

    /**
     * What one thread is waiting for.
     *
     * @param what a description, such as {@code the monitor of java.lang.Object@1b6d3586}
     * @param holder the thread that holds the lock; null if none does, or the JVM does not tell
     * @param isEndless false if the wait has a timeout
     */
    record Wait(String what, @Nullable Thread holder, boolean isEndless) {}

    LockWaits(List<Thread> threads) {
        this.threads = threads;
        if (!fromSnapshots() && ModuleLayer.boot().findModule("java.management").isPresent()) {
            new FromManagement().read();
        }
        // Also read the object that each parked thread is blocked on. This works for virtual threads too, and shows a
        // lock's owner even if the owner is a virtual thread.
        for (Thread thread : threads) {
            Object blocker = LockSupport.getBlocker(thread);
            if (blocker != null && thread.getState() != Thread.State.RUNNABLE) {
                note(
                        thread,
                        describe(blocker.getClass().getName(), System.identityHashCode(blocker)),
                        ownerOf(blocker));
            }
        }
    }

    @Nullable
    Wait of(Thread thread) {
        return waits.get(thread);
    }

    /**
     * Returns the cycle of deadlocked threads that wait for each other, starting with {@code first}. The list is empty
     * if that thread is not in a cycle.
     */
    List<Thread> ringOf(Thread first, Predicate<Thread> isAtAStop) {
        List<Thread> ring = new ArrayList<>();
        for (Thread next = first; ring.size() < waits.size(); ) {
            Wait wait = isAtAStop.test(next) ? null : waits.get(next);
            if (wait == null || wait.holder() == null || !wait.isEndless()) {
                break;
            }
            ring.add(next);
            next = wait.holder();
            if (next == first) {
                return ring;
            }
        }
        return List.of();
    }

    private void note(Thread thread, String what, @Nullable Thread holder) {
        waits.put(
                thread,
                new Wait(what, holder == thread ? null : holder, thread.getState() != Thread.State.TIMED_WAITING));
    }

    private void noteMonitor(
            Thread thread, boolean isEntering, String className, int identity, @Nullable Thread holder) {
        Thread joined = isEntering
                ? null
                : threads.stream()
                        .filter(it -> System.identityHashCode(it) == identity
                                && it.getClass().getName().equals(className))
                        .findFirst()
                        .orElse(null);
        if (joined != null && joined != thread) {
            note(thread, ThreadOperations.END_OF, joined);
        } else {
            note(
                    thread,
                    (isEntering ? "the monitor of " : "a notify on ") + describe(className, identity),
                    isEntering ? holder : null);
        }
    }

    private static String describe(String className, int identity) {
        return className
                        .replaceFirst("^java\\.util\\.concurrent\\.(locks\\.)?", "")
                        .replaceFirst("\\$(Nonfair|Fair)?Sync$", "")
                + "@" + Integer.toHexString(identity);
    }

    private static @Nullable Thread ownerOf(Object blocker) {
        try {
            return blocker instanceof AbstractOwnableSynchronizer lock
                    ? (Thread) PrivateAccess.lookup()
                            .findVarHandle(AbstractOwnableSynchronizer.class, "exclusiveOwnerThread", Thread.class)
                            .get(lock)
                    : null;
        } catch (ReflectiveOperationException otherJdk) {
            return null;
        }
    }

    /**
     * Reads the monitor waits from the JDK's internal thread snapshots, which exist from JDK 25 on and are the only way
     * to see the monitors of virtual threads. Returns false on an older JDK.
     */
    private boolean fromSnapshots() {
        try {
            Class<?> type = Class.forName("jdk.internal.vm.ThreadSnapshot");
            MethodHandles.Lookup lookup = PrivateAccess.lookup();
            MethodHandle take = lookup.findStatic(type, "of", MethodType.methodType(type, Thread.class));
            MethodHandle stack =
                    lookup.findVirtual(type, "stackTrace", MethodType.methodType(StackTraceElement[].class));
            MethodHandle owned =
                    lookup.findVirtual(type, "ownedMonitorsAt", MethodType.methodType(Stream.class, int.class));
            MethodHandle state = lookup.findVirtual(type, "threadState", MethodType.methodType(Thread.State.class));
            MethodHandle blockedOn = lookup.findVirtual(type, "blockedOn", MethodType.methodType(Object.class));
            MethodHandle waitingOn = lookup.findVirtual(type, "waitingOn", MethodType.methodType(Object.class));
            IdentityHashMap<Object, Thread> holders = new IdentityHashMap<>();
            List<Runnable> notes = new ArrayList<>();
            for (Thread thread : threads) {
                Object snapshot = take.invoke(thread);
                if (snapshot == null) {
                    continue;
                }
                Thread.State then = (Thread.State) state.invoke(snapshot);
                boolean isEntering = then == Thread.State.BLOCKED;
                Object monitor = isEntering
                        ? blockedOn.invoke(snapshot)
                        : then == Thread.State.WAITING || then == Thread.State.TIMED_WAITING
                                ? waitingOn.invoke(snapshot)
                                : null;
                for (int depth = ((StackTraceElement[]) stack.invoke(snapshot)).length - 1; depth >= -1; depth--) {
                    ((Stream<?>) owned.invoke(snapshot, depth))
                            .filter(it -> it != monitor)
                            .forEach(it -> holders.put(it, thread));
                }
                if (monitor != null) {
                    notes.add(() -> noteMonitor(
                            thread,
                            isEntering,
                            monitor.getClass().getName(),
                            System.identityHashCode(monitor),
                            holders.get(monitor)));
                }
            }
            notes.forEach(Runnable::run);
            return true;
        } catch (Throwable olderJdk) {
            return false;
        }
    }

    /**
     * Reads the monitor waits from {@code ThreadMXBean}. This is a separate class because a runtime may lack the
     * {@code java.management} module.
     */
    private final class FromManagement {
        @SuppressWarnings("deprecation") // threadId() is not in Java 17.
        void read() {
            Map<Long, Thread> byId = new HashMap<>();
            threads.forEach(it -> byId.put(it.getId(), it));
            for (ThreadInfo info : ManagementFactory.getThreadMXBean()
                    .getThreadInfo(threads.stream().mapToLong(Thread::getId).toArray())) {
                Thread thread = info == null ? null : byId.get(info.getThreadId());
                if (info != null
                        && thread != null
                        && info.getLockInfo() != null
                        && thread.getState() != Thread.State.RUNNABLE) {
                    noteMonitor(
                            thread,
                            info.getThreadState() == Thread.State.BLOCKED,
                            info.getLockInfo().getClassName(),
                            info.getLockInfo().getIdentityHashCode(),
                            byId.get(info.getLockOwnerId()));
                }
            }
        }
    }
}
