package io.rtdebug.console.operation;

import io.rtdebug.console.jvm.Daemons;
import io.rtdebug.console.jvm.PrivateAccess;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds the program's threads and their stack traces. */
final class LiveThreads {
    private LiveThreads() {}

    static List<Thread> platform() {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(it -> !Daemons.isOurs(it))
                .sorted(Comparator.comparing(Thread::getName))
                .toList();
    }

    /**
     * Returns the virtual threads that the JDK keeps track of, which by default is all of them. The list is empty
     * before JDK 21.
     */
    static List<Thread> virtual() {
        List<Thread> found = new ArrayList<>();
        try {
            Class<?> type = Class.forName("jdk.internal.vm.ThreadContainer");
            MethodHandles.Lookup lookup = PrivateAccess.lookup();
            MethodHandle children = lookup.findVirtual(type, "children", MethodType.methodType(Stream.class));
            MethodHandle threads = lookup.findVirtual(type, "threads", MethodType.methodType(Stream.class));
            Deque<Object> open = new ArrayDeque<>();
            open.add(lookup.findStatic(
                            Class.forName("jdk.internal.vm.ThreadContainers"), "root", MethodType.methodType(type))
                    .invoke());
            while (!open.isEmpty()) {
                Object container = open.pop();
                ((Stream<?>) children.invoke(container)).forEach(open::add);
                ((Stream<?>) threads.invoke(container))
                        .filter(it -> it.getClass().getName().endsWith("VirtualThread"))
                        .forEach(it -> found.add((Thread) it));
            }
        } catch (Throwable olderJdk) {
            // An older JDK has no virtual threads.
        }
        return found;
    }

    /** Returns a thread's stack trace without the debugger's own frames. */
    static List<StackTraceElement> stackOf(Thread thread) {
        List<StackTraceElement> stack = List.of(thread.getStackTrace());
        int first = IntStream.range(0, stack.size())
                        .filter(i -> stack.get(i).getClassName().startsWith("java.lang.Rtdebug"))
                        .max()
                        .orElse(-1)
                + 1;
        return stack.stream()
                .skip(first)
                .filter(it -> !it.getClassName().startsWith("io.rtdebug.agent.")
                        && !it.getClassName().startsWith("io.rtdebug.console."))
                .toList();
    }
}
