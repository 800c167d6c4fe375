package io.rtdebug.agent.event;

import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.agent.frame.CallStack;
import io.rtdebug.console.model.Classes;

/**
 * Distinguishes the debugger's own calls of a mocked method from calls made by the program, or by Java code that the
 * user has typed at the console.
 */
public final class MockedCalls {
    /** Set while this class inspects the stack, because the inspection may itself call a mocked method. */
    private static final ThreadLocal<Boolean> IS_LOOKING = new ThreadLocal<>();

    private MockedCalls() {}

    /**
     * Returns whether the debugger itself has made the current call. This must be called from within the mock library's
     * check of whether a method is mocked.
     */
    public static boolean isDebuggersOwn() {
        if (IS_LOOKING.get() != null) {
            return true;
        }
        IS_LOOKING.set(true);
        try {
            return ProgramThread.current().isInDebugger()
                    && CallStack.WALKER.walk(stack -> CallStack.fromProbe(stack)
                            .map(StackWalker.StackFrame::getDeclaringClass)
                            .filter(it ->
                                    !ClassOrigins.isJdk(it) && !it.getName().startsWith("org.mockito."))
                            .limit(1)
                            .anyMatch(it ->
                                    ClassOrigins.isDebugger(it) && !it.getName().contains(Classes.SNIPPET_MARK)));
        } finally {
            IS_LOOKING.remove();
        }
    }
}
