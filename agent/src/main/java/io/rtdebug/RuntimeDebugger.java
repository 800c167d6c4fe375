package io.rtdebug;

import io.rtdebug.agent.boot.Launcher;
import io.rtdebug.agent.boot.bridge.Bridge;
import org.jspecify.annotations.Nullable;

/**
 * Opens the rtdebug console from inside a program. If the JVM was started without the agent, the first call of a method
 * of this class loads the agent. The local variables of the methods that are already running at that moment can then be
 * read, but not assigned.
 */
public final class RuntimeDebugger {
    private RuntimeDebugger() {}

    /** A block that returns a result, and may throw checked exceptions. */
    @FunctionalInterface
    public interface Block<T extends @Nullable Object, E extends Throwable> {
        T run() throws E;
    }

    /** A block that returns no result, and may throw checked exceptions. */
    @FunctionalInterface
    public interface VoidBlock<E extends Throwable> {
        void run() throws E;
    }

    /**
     * Pauses this thread and opens the console on the caller's local variables.
     *
     * @return how the user left the console
     * @throws IllegalStateException if the environment has {@code RTDEBUG_DISABLE=fail}
     */
    public static ExitReason run() {
        if (Launcher.refusesRun()) {
            throw new IllegalStateException(
                    "RuntimeDebugger.run() was reached with RTDEBUG_DISABLE=fail; remove the call");
        }
        return Launcher.ensureAgent(true) ? ExitReason.valueOf(Bridge.agent().run()) : ExitReason.DISABLED;
    }

    /**
     * Runs a block, and opens the console if an exception is about to escape from it. The console opens where the
     * exception was thrown, before any {@code finally} runs, and the exception propagates afterwards.
     */
    @SuppressWarnings("overloads") // A lambda with no parameters fits just one of the two best.
    public static <T extends @Nullable Object, E extends Throwable> T withRepl(Block<T, E> block) throws E {
        if (!Launcher.ensureAgent(true)) {
            return block.run();
        }
        Object scope = Bridge.agent().enterScope(-1);
        try {
            return block.run();
        } catch (Throwable escaping) {
            Bridge.agent().escaped(escaping, false);
            throw escaping;
        } finally {
            Bridge.agent().leaveScope(scope);
        }
    }

    /** As {@link #withRepl(Block)}, for a block with no result. */
    @SuppressWarnings("overloads")
    public static <E extends Throwable> void withRepl(VoidBlock<E> block) throws E {
        RuntimeDebugger.<Boolean, E>withRepl(() -> {
            block.run();
            return true;
        });
    }

    /**
     * As {@link #withRepl(Block)}, for the rest of this thread's work. An exception that the calling method catches
     * does not open the console.
     */
    public static void pushWithRepl() {
        pushWithRepl(0);
    }

    /**
     * As {@link #pushWithRepl()}, but an exception that is caught up to {@code levels} frames beyond the calling method
     * does not open the console either. Calls of {@code pushWithRepl} nest, and only the latest is in effect.
     *
     * @param levels how many frames beyond the calling method may also catch an exception without the console opening
     */
    public static void pushWithRepl(int levels) {
        if (levels < 0) {
            throw new IllegalArgumentException("levels is " + levels + ", but must be 0 or more");
        }
        if (Launcher.ensureAgent(true)) {
            Bridge.agent().enterScope(levels);
        }
    }

    /** Undoes this thread's latest {@link #pushWithRepl()}; does nothing if there is none. */
    public static void popWithRepl() {
        if (Launcher.ensureAgent(true)) {
            Bridge.agent().leaveScope(null);
        }
    }

    /**
     * Evaluates Java in the caller's frame. An exception from that Java is rethrown unchanged, even if it is checked.
     *
     * @return the value, or null for statements
     * @throws IllegalArgumentException if the Java does not compile
     */
    public static @Nullable Object eval(String java) {
        EvalResult result = tryEval(java);
        Throwable error = result.error();
        if (error != null) {
            throw Bridge.<RuntimeException>rethrow(error);
        }
        return result.value();
    }

    /**
     * As {@link #eval}, but returns an error as part of the result instead of throwing it, so the error never opens the
     * console.
     */
    public static EvalResult tryEval(String java) {
        if (!Launcher.ensureAgent(false)) {
            return new EvalResult(
                    null, new IllegalStateException("the agent is missing; start the JVM with -javaagent:rtdebug.jar"));
        }
        @Nullable Object[] outcome = Bridge.agent().evaluate(java);
        return new EvalResult(outcome[0], (Throwable) outcome[1]);
    }
}
