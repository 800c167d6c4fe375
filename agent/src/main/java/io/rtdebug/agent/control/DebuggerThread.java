package io.rtdebug.agent.control;

/** A thread on which no probe stops, and which never keeps the JVM alive. */
public final class DebuggerThread extends Thread {
    public DebuggerThread(String name, Runnable work) {
        super(null, work, name, 0, false);
        setDaemon(true);
    }
}
