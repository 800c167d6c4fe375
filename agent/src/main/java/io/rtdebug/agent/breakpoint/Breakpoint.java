package io.rtdebug.agent.breakpoint;

import io.rtdebug.agent.site.Site;
import io.rtdebug.agent.stop.Stops;
import io.rtdebug.console.model.BreakpointSpec;
import io.rtdebug.console.model.Breakpoints;
import io.rtdebug.console.model.Location;
import java.lang.reflect.Field;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/** One entry of the breakpoint table. */
public final class Breakpoint {
    public final int number;
    public final BreakpointSpec spec;
    final LocationMatcher matcher;
    final AtomicLong hits = new AtomicLong();
    /** The sites that this breakpoint is bound to: the places in the bytecode where injected code reports a hit. */
    final Set<Site> sites = ConcurrentHashMap.newKeySet();
    /** How often this breakpoint's condition or action has failed. */
    private final AtomicLong failures = new AtomicLong();

    /**
     * The action that turns off the fallback for old code, or null if the fallback is not on. A method call that was
     * already running when this breakpoint was set keeps its old code, which has no test for the breakpoint. As a
     * fallback, the other injected code at the breakpoint's sites reports the hits.
     */
    @Nullable
    Runnable unlisten;

    /** Whether a one-time breakpoint, such as a {@code tbreak}, has already stopped. */
    final AtomicBoolean spent = new AtomicBoolean();

    volatile Location location;
    volatile boolean deleted;
    /** Whether a class that matches the location's file or class name was seen, even if the breakpoint did not bind. */
    volatile boolean sawClass;

    volatile JdkUse jdkUse = JdkUse.NONE;

    /**
     * For a watchpoint on a field, the methods that write the field but had no injected code to report the write before
     * the watchpoint was set. Calls of these methods that were already running cannot be watched.
     */
    final Set<String> newlyProbed = ConcurrentHashMap.newKeySet();

    /** Whether, and why, a breakpoint binds in the JDK's classes. */
    enum JdkUse {
        NONE,
        /** The location has no package, and the program seemed to have no class of that name, so the JDK is assumed. */
        GUESSED,
        MEANT
    }

    volatile boolean sawLineNumbers;

    volatile boolean enabled = true;
    /** Whether this breakpoint's Java code has failed to compile since it was last bound. */
    volatile boolean isBroken;
    /** How many more hits to ignore. */
    final AtomicInteger ignores = new AtomicInteger();
    /** Takes a hit's ordinal (1 for the first hit), and says whether to act on that hit. Null means every hit. */
    volatile @Nullable LongPredicate wantedHits;
    /**
     * For an editor's breakpoint, tells whether the line number refers to the file as it is saved now, in which case a
     * hot swap of that file must not move the breakpoint. Null if the line number always refers to the code that is
     * loaded.
     */
    volatile @Nullable BooleanSupplier isOfSavedText;

    /**
     * For the unnumbered breakpoint that {@code continue LOCATION} sets, the only thread that stops; otherwise null.
     */
    final @Nullable Thread onlyFor;
    /** The action to run when this entry is deleted, as returned by the {@link KindHandler} that put it into effect. */
    volatile @Nullable Runnable removal;

    Breakpoint(int number, BreakpointSpec spec, @Nullable Thread onlyFor) {
        this.onlyFor = onlyFor;
        this.number = number;
        this.spec = spec;
        this.location = spec.location();
        this.matcher = new LocationMatcher(spec.location());
    }

    boolean stops() {
        return spec.kind() != BreakpointSpec.Kind.LOG
                && spec.kind() != BreakpointSpec.Kind.ACTION
                && spec.kind() != BreakpointSpec.Kind.TRACE;
    }

    boolean isBound() {
        return (!sites.isEmpty() && whyRefused() == null) || location instanceof Location.Anywhere;
    }

    /**
     * Returns why this breakpoint cannot stop, if all of its sites are in methods that could not be instrumented.
     * Otherwise returns null.
     */
    @Nullable
    String whyRefused() {
        String why = null;
        for (Site site : sites) {
            why = site.owner().whyRefused(site.method());
            if (why == null) {
                return null;
            }
        }
        return why;
    }

    /** Counts a hit. Returns false if the hit is to be ignored, because of the hit condition or the ignore count. */
    public boolean countHit() {
        long hit = hits.incrementAndGet();
        LongPredicate wanted = wantedHits;
        return (wanted == null || wanted.test(hit)) && ignores.getAndUpdate(left -> Math.max(0, left - 1)) == 0;
    }

    /**
     * Counts a failure of the condition or action. Returns true for the first failure, which is the only one that is
     * reported to the user.
     */
    public boolean countFailure() {
        return failures.getAndIncrement() == 0;
    }

    /** Returns whether this is a watchpoint on the given field. */
    public boolean watches(Field field) {
        return location instanceof Location.Field watched
                && watched.field().equals(field.getName())
                && matcher.matches(field.getDeclaringClass().getName().replace('.', '/'), null);
    }

    public boolean isEnabled() {
        return enabled;
    }

    /**
     * Returns whether this entry should act on hits now. An entry whose only effect is to stop the program is inactive
     * while stops are turned off.
     */
    public boolean isActive(Stops stops) {
        return !deleted && enabled && (!stops() || stops.areOn());
    }

    Breakpoints.Entry entry() {
        return new Breakpoints.Entry(
                number, spec, location, isBound(), enabled, isBroken, hits.get(), ignores.get(), failures.get());
    }

    /** Returns a description for messages, such as "breakpoint 2 at Cart.java:17". */
    public String title() {
        return name() + (location instanceof Location.Anywhere ? " (" + spec.text() + ")" : " at " + spec.location());
    }

    String name() {
        String kind = spec.kind() == BreakpointSpec.Kind.BREAK
                ? "breakpoint"
                : spec.kind().command();
        return onlyFor != null ? "the goal of continue" : kind + " " + number;
    }

    /** Returns why this breakpoint is not bound, and what the user can do about it. */
    String whyUnbound() {
        String refusal = whyRefused();
        if (refusal != null) {
            return refusal + "; stop in its caller, or in a method that it calls";
        }
        if (location instanceof Location.Field) {
            return "no class that was loaded writes that field; check its name, and that it is declared in that class";
        }
        if (!sawClass) {
            return "no such class was loaded; check the name, and that the code is not excluded. Most of the JDK's classes need their package";
        }
        if (spec.location() instanceof Location.MethodEntry entry) {
            return entry.className() + " declares no method " + entry.method() + " that has code; check the name";
        }
        return sawLineNumbers
                ? "no loaded method has code at that line; choose a line inside a method"
                : "its class has no line numbers; compile with -g, or stop at Class.method";
    }
}
