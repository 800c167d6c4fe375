package io.rtdebug.agent.control;

import io.rtdebug.agent.frame.SlotValues;
import io.rtdebug.agent.instrument.Site;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/** Shows a hit to everything that could care, and stops if any of it asks to. */
final class HitHandler {
    private final Control control;

    HitHandler(Control control) {
        this.control = control;
    }

    /** @param subject the value that the site is about, if any */
    void handle(Hit hit, @Nullable Object subject) {
        ThreadState thread = hit.thread;
        if (thread.hasWrites()) {
            thread.writes(control).apply(hit);
        }
        if (hit.site.kind() == Site.Kind.RUN || hit.site.kind() == Site.Kind.EVAL) {
            new ApiCalls(control, thread).atProbe(hit, subject);
            return;
        }
        if (subject instanceof Throwable thrown) {
            new ThrowHandler(control, thread, thrown).atTrap(hit);
            return;
        }
        boolean followed = thread.follows() || control.attention.followsEveryThread();
        if (followed) {
            control.followers().tracer().at(hit);
        }
        new BreakpointRunner(control).run(hit);
        if (followed && hit.site.entersLine()) {
            control.followers().watches().at(hit);
        }
        if (thread.step != null) {
            thread.step.at(hit);
        }
        if (hit.wantsStop() && control.stops.areOn()) {
            new PausedThread(hit.stack(), hit.reasons, control).pause(hit::wantsStop);
        }
    }

    void exit(Hit hit, @Nullable Object slot, boolean threw) {
        Object value = threw
                ? slot
                : SlotValues.fromSlot(
                        Type.getReturnType(hit.site.methodDescriptor()).getDescriptor(), slot);
        Exit exit = new Exit(hit, value, threw);
        if (hit.thread.hasWrites()) {
            hit.thread.writes(control).drop(hit.height());
        }
        control.followers().tracer().onExit(exit);
        control.followers().watches().onExit(exit);
        if (hit.thread.step != null) {
            control.followers().stepper().onExit(hit.thread.step, exit);
        }
    }
}
