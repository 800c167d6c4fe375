package io.rtdebug.junit;

import io.rtdebug.agent.boot.Launcher;
import io.rtdebug.agent.boot.bridge.Bridge;
import java.lang.reflect.Method;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.DynamicTestInvocationContext;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.InvocationInterceptor;
import org.junit.jupiter.api.extension.ReflectiveInvocationContext;

/** The JUnit 5 extension that implements {@link DebugOnFailure}: it opens the debugger's console where a test fails. */
public final class DebugOnFailureExtension implements InvocationInterceptor, BeforeAllCallback, BeforeEachCallback {
    /** Creates the extension, for JUnit or for a {@code @RegisterExtension} field. */
    public DebugOnFailureExtension() {}

    // Load the agent early, so that it can patch JUnit's timeout classes as they load.
    @Override
    public void beforeAll(ExtensionContext context) {
        Launcher.ensureAgent(true);
    }

    @Override
    public void beforeEach(ExtensionContext context) {
        Launcher.ensureAgent(true);
    }

    @Override
    public void interceptBeforeAllMethod(
            Invocation<Void> call, ReflectiveInvocationContext<Method> method, ExtensionContext context)
            throws Throwable {
        runInTestScope(call, context);
    }

    @Override
    public void interceptBeforeEachMethod(
            Invocation<Void> call, ReflectiveInvocationContext<Method> method, ExtensionContext context)
            throws Throwable {
        runInTestScope(call, context);
    }

    @Override
    public void interceptTestMethod(
            Invocation<Void> call, ReflectiveInvocationContext<Method> method, ExtensionContext context)
            throws Throwable {
        runInTestScope(call, context);
    }

    @Override
    public void interceptTestTemplateMethod(
            Invocation<Void> call, ReflectiveInvocationContext<Method> method, ExtensionContext context)
            throws Throwable {
        runInTestScope(call, context);
    }

    @Override
    public void interceptDynamicTest(Invocation<Void> call, DynamicTestInvocationContext test, ExtensionContext context)
            throws Throwable {
        runInTestScope(call, context);
    }

    @Override
    public void interceptAfterEachMethod(
            Invocation<Void> call, ReflectiveInvocationContext<Method> method, ExtensionContext context)
            throws Throwable {
        runInTestScope(call, context);
    }

    private static void runInTestScope(Invocation<Void> call, ExtensionContext context) throws Throwable {
        Object scope = Launcher.ensureAgent(true) ? Bridge.agent().enterTest(context.getRequiredTestClass()) : null;
        try {
            call.proceed();
        } finally {
            if (scope != null) {
                Bridge.agent().leaveScope(scope);
            }
        }
    }
}
