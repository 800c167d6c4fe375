package io.rtdebug.agent;

import io.rtdebug.agent.api.ApiCalls;
import io.rtdebug.agent.boot.bridge.Bridge;
import io.rtdebug.agent.boot.bridge.Leave;
import io.rtdebug.agent.boot.bridge.Spill;
import io.rtdebug.agent.breakpoint.Gates;
import io.rtdebug.agent.event.MockedCalls;
import io.rtdebug.agent.event.ProbeDispatcher;
import io.rtdebug.agent.event.ProgramThread;
import io.rtdebug.agent.event.Throw;
import io.rtdebug.agent.exception.ExceptionCatcher;
import io.rtdebug.agent.exception.Reruns;
import io.rtdebug.agent.exception.TestClocks;
import io.rtdebug.agent.exception.TestReports;
import io.rtdebug.agent.patch.Hook;
import io.rtdebug.agent.record.RecordKeeper;
import io.rtdebug.agent.transform.Rejections;
import java.lang.invoke.CallSite;
import java.lang.invoke.MethodType;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Forwards each call on the {@link Bridge} to the part of the agent that handles it. The calls come from the public
 * API, and from probes, the code that the agent inserts into the program's classes.
 */
final class AgentBridge extends Bridge {
    private final ProbeDispatcher dispatcher;
    private final Gates gates;
    private final ApiCalls api;
    private final ExceptionCatcher catcher;
    private final Reruns reruns;
    private final TestReports reports;
    private final Rejections rejections;
    private final TestClocks clocks;
    private final RecordKeeper record;

    AgentBridge(
            ProbeDispatcher dispatcher,
            Gates gates,
            ApiCalls api,
            ExceptionCatcher catcher,
            Reruns reruns,
            TestReports reports,
            Rejections rejections,
            TestClocks clocks,
            RecordKeeper record) {
        this.record = record;
        this.dispatcher = dispatcher;
        this.gates = gates;
        this.api = api;
        this.catcher = catcher;
        this.reruns = reruns;
        this.reports = reports;
        this.rejections = rejections;
        this.clocks = clocks;
    }

    @Override
    protected boolean isWanted(int site) {
        return dispatcher.isWanted(site);
    }

    @Override
    protected @Nullable Throwable marked(int site) {
        return dispatcher.marked(site);
    }

    @Override
    protected boolean hit(Spill spill) {
        return dispatcher.spilled(spill);
    }

    @Override
    protected Spill changedSpill() {
        Spill spill = dispatcher.takeChangedSpill();
        record.noteAssigned(spill);
        return spill;
    }

    @Override
    protected @Nullable Throwable exited(@Nullable Object value, int site, boolean threw) {
        return dispatcher.exited(value, site, threw);
    }

    @Override
    protected @Nullable Throwable hooked(@Nullable Object first, @Nullable Object second, int number) {
        Hook hook = Hook.values()[number];
        if (ProgramThread.current().isInDebugger()) {
            return null;
        }
        if (hook != Hook.CLASS_REJECTED) {
            return reports.hear(hook, first, second);
        }
        dispatcher.runAsDebugger(() -> rejections.judge(String.valueOf(first)));
        return null;
    }

    @Override
    protected boolean isTrapped(Throwable thrown, int site) {
        return dispatcher.isWanted(thrown, Throw.Moment.TRAPPED, site);
    }

    @Override
    protected @Nullable Throwable made(Throwable exception) {
        return dispatcher.constructed(exception);
    }

    @Override
    public void escaped(Throwable thrown, boolean endsThread) {
        dispatcher.escaped(thrown, endsThread);
    }

    @Override
    protected CallSite linkGate(MethodType type, int site) {
        return gates.link(type, site);
    }

    @Override
    protected boolean endsHere(Leave leave, int site) {
        return dispatcher.heightAt(site) <= leave.height();
    }

    @Override
    protected @Nullable Object leave(Spill spill) {
        try {
            Object value = reruns.resultOf(spill);
            exited(value, spill.site(), false);
            return value;
        } catch (Throwable thrown) {
            exited(thrown, spill.site(), true);
            throw Bridge.<RuntimeException>rethrow(thrown);
        }
    }

    @Override
    protected long pausedNanos() {
        return clocks.pausedNanos();
    }

    @Override
    protected BooleanSupplier startTimeout(boolean isForManyTests) {
        return clocks.startTimeout(isForManyTests);
    }

    @Override
    protected Runnable onceExpired(Runnable timeout) {
        return clocks.onceExpired(timeout);
    }

    @Override
    protected boolean isOwnCallOfMock() {
        return MockedCalls.isDebuggersOwn();
    }

    @Override
    public String run() {
        return api.run();
    }

    @Override
    public @Nullable Object[] evaluate(String java) {
        return api.evaluate(java);
    }

    @Override
    public Object enterScope(int levels) {
        return Objects.requireNonNullElse(dispatcher.asDebugger(() -> catcher.enterScope(levels)), this);
    }

    @Override
    public Object enterTest(Class<?> testClass) {
        return Objects.requireNonNullElse(dispatcher.asDebugger(() -> catcher.enterTest(testClass)), this);
    }

    @Override
    public void leaveScope(@Nullable Object scope) {
        catcher.leaveScope(scope);
    }
}
