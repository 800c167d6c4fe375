package io.rtdebug.agent.control;

/** A thread that never keeps the JVM alive. Its name must start with "rtdebug-", so that no probe stops on it. */
public final class DebuggerThread extends Thread {
    public DebuggerThread(String name, Runnable work) {
        super(null, work, name, 0, false);
        setDaemon(true);
    }
}
