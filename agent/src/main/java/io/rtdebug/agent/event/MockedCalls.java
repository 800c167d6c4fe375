package io.rtdebug.agent.event;

import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.agent.frame.CallStack;
import io.rtdebug.console.model.Classes;

/** Tells the debugger's own calls of a mocked method from those of the program, and of the Java that the user has typed. */
public final class MockedCalls {
    /** Set while the stack is being looked at, which may itself call a mocked method. */
    private static final ThreadLocal<Boolean> IS_LOOKING = new ThreadLocal<>();

    private MockedCalls() {}

    /** To be called from beneath the mock library's test of whether a method is mocked. */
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
