package io.rtdebug.agent.breakpoint;

import io.rtdebug.agent.code.VariableLayout;
import io.rtdebug.agent.event.ProgramThread;
import io.rtdebug.agent.site.Site;
import io.rtdebug.agent.site.SiteKind;
import io.rtdebug.console.eval.Snippet;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Builds the method handles that gates run. A gate is the {@code invokedynamic} call site at a breakpoint: it takes the
 * local variables, and returns true ("opens") if the probe behind it, the injected code that calls the debugger, should
 * run.
 */
final class GateHandles {
    private static final MethodHandle PASSED = find("passed", boolean.class, Breakpoint.class, boolean.class);
    private static final MethodHandle UNLESS_IN_DEBUGGER = find("unlessInDebugger", boolean.class, boolean.class);
    private static final MethodHandle FAILED = find("failed", boolean.class, Breakpoint.class, Throwable.class);
    private static final MethodHandle ENTER = find("enter", boolean.class);
    private static final MethodHandle LEAVE = find("leave", boolean.class, Throwable.class, boolean.class);

    static {
        // Initialise GateVerdict now, because the first condition to be true may run with little stack left.
        GateVerdict.take();
    }

    private GateHandles() {}

    static MethodHandle constant(boolean open, MethodType gate) {
        return MethodHandles.dropArguments(MethodHandles.constant(boolean.class, open), 0, gate.parameterList());
    }

    /**
     * Returns a handle that evaluates the breakpoint's condition on the gate's arguments. Returns null if the
     * breakpoint has no compiled condition that can run on those arguments alone, without access to the rest of the
     * stack frame.
     */
    static @Nullable MethodHandle condition(Breakpoint breakpoint, Site site, MethodType gate) {
        Snippet snippet = BoundCode.of(breakpoint, site).compiledCondition();
        MethodHandle handle = snippet == null ? null : snippet.handle();
        VariableLayout layout = site.layout();
        if (snippet == null
                || handle == null
                || layout == null
                || layout.locals().size() != gate.parameterCount()) {
            return null;
        }
        List<String> names = new ArrayList<>(
                layout.locals().stream().map(VariableLayout.Local::name).toList());
        // At a field write, the gate takes the field's old and new value first, but the layout lists them last.
        Collections.rotate(names, site.kind() == SiteKind.WRITE ? 2 : 0);
        int[] order = snippet.parameters().stream().mapToInt(names::indexOf).toArray();
        if (Arrays.stream(order).anyMatch(at -> at < 0)) {
            return null;
        }
        List<Class<?>> types =
                Arrays.stream(order).<Class<?>>mapToObj(gate::parameterType).toList();
        MethodHandle test =
                MethodHandles.permuteArguments(handle.asType(MethodType.methodType(boolean.class, types)), gate, order);
        test = MethodHandles.filterReturnValue(test, PASSED.bindTo(breakpoint));
        test = MethodHandles.catchException(test, Throwable.class, FAILED.bindTo(breakpoint));
        if (!snippet.mayCallProgram()) {
            return MethodHandles.filterReturnValue(test, UNLESS_IN_DEBUGGER);
        }
        // Flag the thread as doing the debugger's own work while the condition runs. Then any of the program's methods
        // that the condition calls neither stop at breakpoints nor evaluate this condition again.
        return MethodHandles.guardWithTest(ENTER, MethodHandles.tryFinally(test, LEAVE), constant(false, gate));
    }

    static boolean passed(Breakpoint breakpoint, boolean result) {
        if (result) {
            new GateVerdict(breakpoint, null).leave();
        }
        return result;
    }

    static boolean failed(Breakpoint breakpoint, Throwable failure) {
        new GateVerdict(breakpoint, failure).leave();
        return true;
    }

    /**
     * Returns {@code open}, but discards the condition's stored outcome (the {@link GateVerdict}) if the thread is
     * doing the debugger's own work. Probes reached from that work are not reported to any listener, so nothing else
     * would clear the verdict.
     */
    static boolean unlessInDebugger(boolean open) {
        if (open && ProgramThread.current().isInDebugger()) {
            GateVerdict.take();
        }
        return open;
    }

    static boolean enter() {
        return ProgramThread.current().enterDebugger(false);
    }

    static boolean leave(@Nullable Throwable unused, boolean result) {
        ProgramThread.current().leaveDebugger();
        return result;
    }

    private static MethodHandle find(String name, Class<?> result, Class<?>... parameters) {
        try {
            return MethodHandles.lookup()
                    .findStatic(GateHandles.class, name, MethodType.methodType(result, parameters));
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }
}
