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

/**
 * Computes {@link Route}s, the predicted paths of exceptions to their handlers. Routes are cached by a hash of the
 * stack, the {@link StackPrint}, so that a program that often throws from one place has the route computed only once.
 *
 * <p>A <i>trap</i> is a handler that the agent has inserted to see an exception and throw it on. A <i>floor</i> is the
 * stack height at and below which handlers do not count as catching.
 */
public final class Routes {
    private static final int KEPT = 1024;

    private final CatchForecast forecast;
    private final StackReader stacks;
    private final ProbeTable table;
    private final RunningTests tests;

    // Both arrays are direct-mapped caches: a new entry replaces whichever entry has the same index. The entries are
    // immutable.
    private final @Nullable Route[] routes = new Route[KEPT];
    private final @Nullable Trap[] traps = new Trap[KEPT];

    /**
     * What is known from the bytecode at a trap.
     *
     * @param frameKey a hash of the names of the trap's class and method; see {@link Route#frameKey}
     * @param kind whether the instruction throws anew, may rethrow, or is a call. Unlike in {@link ThrowSite#of}, every
     *     call counts as {@link ThrowSite#CALLS}
     * @param throwsWhatItMade whether the instruction is the {@code throw} of a {@code throw new}
     */
    record Trap(int site, int frameKey, ThrowSite kind, boolean throwsWhatItMade) {}

    public Routes(CatchForecast forecast, StackReader stacks, ProbeTable table, RunningTests tests) {
        this.tests = tests;
        this.forecast = forecast;
        this.stacks = stacks;
        this.table = table;
    }

    /**
     * Returns the cache key of a route.
     *
     * @param floor the floor of the thread's innermost {@link CatchScope}, or 0 if the thread has no scope
     */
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
            // The constructor call must come directly before the throw. A label or a stack map frame in between would
            // mean that other code can jump to the throw.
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
     * Returns an exception's route, from the cache or else from the stack.
     *
     * @param print the hash of the stack; null if none was taken, in which case the route is not cached
     * @param hit the trap that has seen the exception; null if the exception has just been constructed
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

    /**
     * Returns whether the cache says that an exception just constructed on this stack will reach a trap before any
     * other code of the program sees the exception.
     */
    boolean isKnownToBeTrapped(long key) {
        return known(~key) != null;
    }

    /**
     * As {@link #isKnownToBeTrapped}, but inspects the stack, and caches a positive answer. Returns false if in doubt.
     */
    boolean willBeTrapped(Throwable made, @Nullable StackPrint print, int floor) {
        Integer depth = stacks.walk(null, frames -> {
            for (int count = 1; frames.hasNext(); count++) {
                Frame frame = frames.next();
                if (!ClassOrigins.isJdk(frame.declaringClass()) && !isConstructorOf(frame, made)) {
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

    // Only the newest version of the class is checked, since a frame from StackReader.walk always runs that version. A
    // constructor counts only once super(...) has run, since it has no traps before that call.
    private boolean hasTraps(Frame frame) {
        List<ProbedClass> versions = table.versions(frame.declaringClass());
        return !versions.isEmpty()
                && versions.get(0).hasTrapsInAll(frame.methodName())
                && (!frame.methodName().equals("<init>")
                        || forecast.positions(frame).stream()
                                .allMatch(at -> at.code().scope(at.index()).hasThis()));
    }

    private static boolean isConstructorOf(Frame frame, Throwable made) {
        return frame.methodName().equals("<init>") && frame.declaringClass().isInstance(made);
    }

    private Route follow(long key, Throwable thrown, Iterator<Frame> stack, boolean isBeingMade) {
        IntStream.Builder frames = IntStream.builder();
        Class<?> type = thrown.getClass();
        int count = 0;
        int lastHandler = 0;
        // A framework that calls the user's code by reflection consumes some exceptions, but wraps others and throws
        // them on, so the framework's handlers cannot be trusted to consume this exception.
        boolean isReflected = false;
        boolean hasLeftUsersCode = false;
        Frame callee = null;
        while (stack.hasNext()) {
            Frame frame = stack.next();
            if (isBeingMade && count == 0 && isConstructorOf(frame, thrown)) {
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

    /** Returns whether this thread is running a test, and none of the remaining frames is part of that test. */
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
