package io.rtdebug.console.terminal;

/** Makes threads that take nothing from the program's thread that happens to start them. */
final class Daemons {
    private Daemons() {}

    static Thread create(String name, Runnable task) {
        ThreadGroup root = Thread.currentThread().getThreadGroup();
        while (root.getParent() != null) {
            root = root.getParent();
        }
        Thread thread = new Thread(root, task, "rtdebug-" + name, 0, false);
        thread.setDaemon(true);
        thread.setContextClassLoader(Daemons.class.getClassLoader());
        return thread;
    }
}
