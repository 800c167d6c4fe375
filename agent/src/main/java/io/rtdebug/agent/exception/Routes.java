package io.rtdebug.agent.exception;

import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.agent.event.Hit;
import io.rtdebug.agent.frame.CallStack;
import io.rtdebug.agent.frame.FramePositions;
import io.rtdebug.agent.frame.StackReader;
import io.rtdebug.agent.site.ProbeTable;
import io.rtdebug.agent.site.ProbedClass;
import io.rtdebug.agent.site.Site;
import io.rtdebug.console.model.Frame;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.MethodInsnNode;

/** Works out {@link Route}s, and remembers them by {@link StackPrint}, so that a program that throws often pays once. */
public final class Routes {
    private static final int KEPT = 1024;

    private final CatchForecast forecast;
    private final StackReader stacks;
    private final ProbeTable table;
    private final RunningTests tests;

    // Each is a cache in which a newcomer takes the place of whatever has its index. What they hold is immutable.
    private final @Nullable Route[] routes = new Route[KEPT];
    private final @Nullable Trap[] traps = new Trap[KEPT];

    /**
     * What the code at a trap says.
     *
     * @param frameKey see {@link Route#frameKey}
     * @param kind as {@link ThrowSite}, but every call is {@link ThrowSite#CALLS}
     * @param throwsWhatItMade whether it is the {@code throw} of a {@code throw new}
     */
    record Trap(int site, int frameKey, ThrowSite kind, boolean throwsWhatItMade) {}

    public Routes(CatchForecast forecast, StackReader stacks, ProbeTable table, RunningTests tests) {
        this.tests = tests;
        this.forecast = forecast;
        this.stacks = stacks;
        this.table = table;
    }

    /** @param floor that of the thread's innermost {@link CatchScope}; 0 if it has none */
    static long key(StackPrint print, Throwable thrown, int floor) {
        return StackPrint.mix(StackPrint.mix(print.hash(), System.identityHashCode(thrown.getClass())), floor);
    }

    @Nullable
    Route known(long key) {
        Route route = routes[index(key)];
        return route != null && route.key == key ? route : null;
    }

    @Nullable
    Trap knownTrap(int site) {
        Trap trap = traps[index(StackPrint.mix(0, site))];
        return trap != null && trap.site() == site ? trap : null;
    }

    private static int index(long hash) {
        return (int) (hash >>> Integer.SIZE) & (KEPT - 1);
    }

    Trap trap(int id) {
        Trap trap = knownTrap(id);
        if (trap == null) {
            Site site = table.site(id);
            FramePositions.Position at = FramePositions.known(site).get(0);
            boolean isThrow = at.code().instruction(at.index()).getOpcode() == Opcodes.ATHROW;
            // A label or a frame in between would be a way in from elsewhere.
            boolean made = isThrow
                    && at.code().instruction(at.index()).getPrevious() instanceof MethodInsnNode call
                    && call.name.equals("<init>");
            trap = new Trap(
                    id,
                    Route.frameKey(site.owner().name().replace('/', '.'), site.methodName()),
                    at.code().runsOtherCode(at.index())
                            ? ThrowSite.CALLS
                            : isThrow && !made ? ThrowSite.ofThrow(at) : ThrowSite.THROWS_ANEW,
                    made);
            traps[index(StackPrint.mix(0, id))] = trap;
        }
        return trap;
    }

    /**
     * @param print null if none was taken, and then the route is not kept
     * @param hit the trap that has seen it; null if it has just been made
     */
    Route find(Throwable thrown, @Nullable StackPrint print, int floor, @Nullable Hit hit) {
        long key = print == null ? 0 : key(print, thrown, floor);
        Route route = print == null ? null : known(key);
        if (route != null) {
            return route;
        }

        Frame top = hit == null ? null : hit.frame();
        route = floor > 0 ? null : stacks.walk(top, frames -> follow(key, thrown, frames, top == null));
        boolean isWalked = route != null;
        if (route == null) {
            CallStack stack = hit == null ? stacks.readOnly() : hit.stack();
            route = follow(key, thrown, stack.above(floor).iterator(), top == null);
        }

        if (print != null && print.covers(isWalked && route.keeper != null ? route.frames.length : Integer.MAX_VALUE)) {
            routes[index(key)] = route;
        }
        return route;
    }

    /** Whether an exception that has just been made on this stack is known to come to a trap before any other of the program's code. */
    boolean isKnownToBeTrapped(long key) {
        return known(~key) != null;
    }

    /** As {@link #isKnownToBeTrapped}, but it finds out. If in doubt, false. */
    boolean willBeTrapped(Throwable made, @Nullable StackPrint print, int floor) {
        Integer depth = stacks.walk(null, frames -> {
            for (int count = 1; frames.hasNext(); count++) {
                Frame frame = frames.next();
                if (!ClassOrigins.isJdk(frame.declaringClass()) && !isMaking(frame, made)) {
                    return hasTraps(frame) ? count : 0;
                }
            }
            return 0;
        });
        if (depth != null && depth > 0 && print != null && print.covers(depth)) {
            long key = ~key(print, made, floor);
            routes[index(key)] = new Route(key, new int[0], false, null);
        }
        return depth != null && depth > 0;
    }

    // A walked frame runs the newest version of its class. A constructor has no traps before super(...) has run.
    private boolean hasTraps(Frame frame) {
        List<ProbedClass> versions = table.versions(frame.declaringClass());
        return !versions.isEmpty()
                && versions.get(0).hasTrapsInAll(frame.methodName())
                && (!frame.methodName().equals("<init>")
                        || forecast.positions(frame).stream()
                                .allMatch(at -> at.code().scope(at.index()).hasThis()));
    }

    private static boolean isMaking(Frame frame, Throwable made) {
        return frame.methodName().equals("<init>") && frame.declaringClass().isInstance(made);
    }

    private Route follow(long key, Throwable thrown, Iterator<Frame> stack, boolean isBeingMade) {
        IntStream.Builder frames = IntStream.builder();
        Class<?> type = thrown.getClass();
        int count = 0;
        int lastHandler = 0;
        // A framework that calls the user's code by reflection keeps some exceptions, and hands others on as causes.
        boolean isReflected = false;
        boolean hasLeftUsersCode = false;
        Frame callee = null;
        while (stack.hasNext()) {
            Frame frame = stack.next();
            if (isBeingMade && count == 0 && isMaking(frame, thrown)) {
                continue;
            }
            if (Frameworks.mayReportFailures(frame) || (callee != null && TestFrames.isCalledAsATest(callee, frame))) {
                break;
            }
            callee = frame;

            frames.add(Route.frameKey(frame.declaringClass().getName(), frame.methodName()));
            count++;
            List<Optional<CatchClause>> clauses = forecast.clauses(frame, type);
            if (!clauses.isEmpty()
                    && clauses.stream()
                            .allMatch(it -> it.isPresent() && !it.get().throwsAgain() && it.equals(clauses.get(0)))) {
                boolean mayReport = !ClassOrigins.isUsers(frame.declaringClass())
                        && (isReflected || (hasLeftUsersCode && hasLeftATest(stack)));
                return new Route(
                        key,
                        frames.build().toArray(),
                        true,
                        mayReport ? null : clauses.get(0).orElseThrow());
            }
            hasLeftUsersCode |= ClassOrigins.isUsers(frame.declaringClass());
            isReflected |= CatchForecast.isReflection(frame);
            lastHandler = clauses.stream().anyMatch(Optional::isPresent) ? count : lastHandler;
            type = CatchForecast.passedOn(frame, type);
        }
        return new Route(
                key, frames.build().limit(lastHandler > 0 ? lastHandler : count).toArray(), lastHandler > 0, null);
    }

    /** Whether a test is running, and none of the frames that are left is part of it. */
    private boolean hasLeftATest(Iterator<Frame> rest) {
        if (tests.ofThisThread() == null) {
            return false;
        }
        while (rest.hasNext()) {
            Frame frame = rest.next();
            if (TestFrames.isLauncher(frame) || ClassOrigins.isUsers(frame.declaringClass())) {
                return TestFrames.isLauncher(frame);
            }
        }
        return true;
    }
}
