package io.rtdebug.agent.breakpoint;

import io.rtdebug.agent.site.Site;
import io.rtdebug.agent.stop.Stops;
import io.rtdebug.console.model.BreakpointSpec;
import io.rtdebug.console.model.Breakpoints;
import io.rtdebug.console.model.Location;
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
    /** The sites that it is bound to. */
    final Set<Site> sites = ConcurrentHashMap.newKeySet();
    /** How often its condition or action has failed. */
    private final AtomicLong failures = new AtomicLong();

    /** Ends the listening to its sites in frames that have no gate for it. */
    @Nullable
    Runnable unlisten;

    /** Whether one that stops only once has done so. */
    final AtomicBoolean spent = new AtomicBoolean();

    volatile Location location;
    volatile boolean deleted;
    /** Whether a class of its location's file or name was seen, bound or not. */
    volatile boolean sawClass;

    volatile JdkUse jdkUse = JdkUse.NONE;

    /** Of a field watch, the methods in which a frame that was already running has no probe for the write. */
    final Set<String> newlyProbed = ConcurrentHashMap.newKeySet();

    /** Whether it binds in the JDK's classes. */
    enum JdkUse {
        NONE,
        /** Its location has no package, and the program seemed to have no class of that name. */
        GUESSED,
        MEANT
    }

    volatile boolean sawLineNumbers;

    volatile boolean enabled = true;
    /** Whether its Java has failed to compile since it last bound. */
    volatile boolean isBroken;
    /** How many more hits to pass over. */
    final AtomicInteger ignores = new AtomicInteger();
    /** Null for all. */
    volatile @Nullable LongPredicate wantedHits;
    /** Null if its line is always one of the code as it was loaded. */
    volatile @Nullable BooleanSupplier isOfSavedText;

    /** Set for the unnumbered goal of a {@code continue LOCATION}. */
    final @Nullable Thread onlyFor;
    /** What its {@link KindHandler} gave for undoing it. */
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

    /** Why it cannot stop, if all of its sites are in methods that were left without probes; else null. */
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

    /** False if the hit is one of those to ignore. */
    public boolean countHit() {
        long hit = hits.incrementAndGet();
        LongPredicate wanted = wantedHits;
        return (wanted == null || wanted.test(hit)) && ignores.getAndUpdate(left -> Math.max(0, left - 1)) == 0;
    }

    /** True for its first failure, which is the only one that the user is told of. */
    public boolean countFailure() {
        return failures.getAndIncrement() == 0;
    }

    public boolean isEnabled() {
        return enabled;
    }

    /** Whether it should do its work now. One that could only stop does not, once stops are off. */
    public boolean isActive(Stops stops) {
        return !deleted && enabled && (!stops() || stops.areOn());
    }

    Breakpoints.Entry entry() {
        return new Breakpoints.Entry(
                number, spec, location, isBound(), enabled, isBroken, hits.get(), ignores.get(), failures.get());
    }

    /** As in "breakpoint 2 at Cart.java:17". */
    public String title() {
        return name() + (location instanceof Location.Anywhere ? " (" + spec.text() + ")" : " at " + spec.location());
    }

    String name() {
        String kind = spec.kind() == BreakpointSpec.Kind.BREAK
                ? "breakpoint"
                : spec.kind().command();
        return onlyFor != null ? "the goal of continue" : kind + " " + number;
    }

    /** Why it is not bound, and the mend. */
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
