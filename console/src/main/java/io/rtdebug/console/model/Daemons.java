package io.rtdebug.console.model;

import java.security.PrivilegedAction;

/**
 * Makes the debugger's threads. They never keep the JVM alive, take nothing from the program's thread that happens to
 * start them, and have names by which no probe stops on them.
 */
public final class Daemons {
    /** What tells these threads from the program's. */
    public static final String NAME_PREFIX = "rtdebug-";

    private Daemons() {}

    // Before JDK 24 a new thread holds the class loader of each frame of its creator, up to a privileged one.
    @SuppressWarnings("removal")
    public static Thread create(String name, Runnable task) {
        // Not a lambda, since premain comes here.
        return java.security.AccessController.doPrivileged(new PrivilegedAction<>() {
            @Override
            public Thread run() {
                return make(name, task);
            }
        });
    }

    private static Thread make(String name, Runnable task) {
        ThreadGroup root = Thread.currentThread().getThreadGroup();
        while (root.getParent() != null) {
            root = root.getParent();
        }
        Thread thread = new Thread(root, task, NAME_PREFIX + name, 0, false);
        thread.setDaemon(true);
        thread.setContextClassLoader(ClassLoader.getSystemClassLoader());
        return thread;
    }
}
