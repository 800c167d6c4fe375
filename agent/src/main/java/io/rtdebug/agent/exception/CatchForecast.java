package io.rtdebug.agent.exception;

import io.rtdebug.agent.boot.bridge.Leave;
import io.rtdebug.agent.classes.ClassLookup;
import io.rtdebug.agent.code.ClassCode;
import io.rtdebug.agent.code.ControlFlow;
import io.rtdebug.agent.code.MethodCode;
import io.rtdebug.agent.frame.FramePositions;
import io.rtdebug.agent.frame.LiveFrame;
import io.rtdebug.agent.frame.ProbeFrame;
import io.rtdebug.agent.site.ProbeTable;
import io.rtdebug.agent.site.ProbedClass;
import io.rtdebug.console.model.Frame;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Predicts which frame will catch an exception, from the stack and the methods' exception tables, before the stack is
 * unwound.
 */
public final class CatchForecast {
    /** The number of instructions to inspect in a handler, which is enough to cover the closing of one resource. */
    private static final int LONGEST_CLOSE = 24;

    // Bytecode is read from class files where possible, because the JVM gives out the bytecode of a loaded library
    // class only by retransforming that class.
    private static final ClassValue<Optional<ClassCode>> FILES = new ClassValue<>() {
        @Override
        protected Optional<ClassCode> computeValue(Class<?> type) {
            return Optional.ofNullable(ClassLookup.classFile(type.getClassLoader(), Type.getInternalName(type)))
                    .map(ClassCode::new);
        }
    };

    private final ProbeTable table;

    public CatchForecast(ProbeTable table) {
        this.table = table;
    }

    /**
     * Returns the index of the first frame that may stop an exception from propagating, or the number of frames if none
     * will. The handlers of a {@code synchronized}, a try-with-resources and a {@code finally} that runs to its end do
     * not count.
     */
    public int catcher(Class<?> exception, List<Frame> frames) {
        return catcher(exception, frames, true);
    }

    /**
     * Returns the index of the first frame that may catch an exception, as {@link #catcher} does, but ignores every
     * {@code finally} block, even one that returns.
     */
    int catchClause(Class<?> exception, List<Frame> frames) {
        return catcher(exception, frames, false);
    }

    private int catcher(Class<?> exception, List<Frame> frames, boolean withFinally) {
        Class<?> thrown = exception;
        for (int level = 0; level < frames.size(); level++) {
            Frame frame = frames.get(level);
            boolean wrapsLeave = exception == Leave.class && Proxy.isProxyClass(frame.declaringClass());
            if (wrapsLeave || clauses(frame, thrown, withFinally).stream().anyMatch(Optional::isPresent)) {
                return level;
            }
            thrown = passedOn(frame, thrown);
        }
        return frames.size();
    }

    /**
     * Returns the class of the exception that leaves a frame which has not caught {@code thrown}. Reflection, proxies
     * and static initialisers may wrap the exception in another.
     */
    static Class<?> passedOn(Frame frame, Class<?> thrown) {
        if (frame.declaringClass() == Method.class || frame.declaringClass() == Constructor.class) {
            return InvocationTargetException.class;
        }
        if (Proxy.isProxyClass(frame.declaringClass())) {
            return proxyPassesOn(frame, thrown) ? thrown : UndeclaredThrowableException.class;
        }
        return frame.methodName().equals("<clinit>") && !Error.class.isAssignableFrom(thrown)
                ? ExceptionInInitializerError.class
                : thrown;
    }

    public static boolean isReflection(Frame frame) {
        String name = frame.declaringClass().getName();
        return name.startsWith("jdk.internal.reflect.") || name.startsWith("java.lang.reflect.");
    }

    /**
     * Returns whether a proxy's method lets an exception through unwrapped. A proxy wraps each checked exception that
     * its method does not declare.
     */
    private static boolean proxyPassesOn(Frame frame, Class<?> thrown) {
        Stream<Class<?>> declared = Arrays.stream(frame.declaringClass().getDeclaredMethods())
                .filter(it -> it.getName().equals(frame.methodName())
                        && Type.getMethodDescriptor(it).equals(frame.methodDescriptor()))
                .flatMap(it -> Arrays.stream(it.getExceptionTypes()));
        return Stream.concat(Stream.of(RuntimeException.class, Error.class), declared)
                .anyMatch(it -> it.isAssignableFrom(thrown));
    }

    /**
     * Returns the first handler in a frame that may stop the exception, if any. The frame's current instruction is not
     * always known exactly, so the list has one entry for each instruction that the frame could be at.
     */
    List<Optional<CatchClause>> clauses(Frame frame, Class<?> thrown) {
        return clauses(frame, thrown, true);
    }

    private List<Optional<CatchClause>> clauses(Frame frame, Class<?> thrown, boolean withFinally) {
        if (isReflection(frame) || Proxy.isProxyClass(frame.declaringClass()) || !mayHaveHandlers(frame)) {
            return List.of();
        }

        Set<String> names = Stream.<Class<?>>iterate(thrown, Objects::nonNull, Class::getSuperclass)
                .map(Type::getInternalName)
                .collect(Collectors.toSet());
        return positions(frame).stream()
                .map(at -> at.code().handlers(at.index()).stream()
                        .filter(it -> it.type == null
                                ? withFinally && new ControlFlow(at.code()).mayDiscard(it)
                                : names.contains(it.type) && !closesAResource(at.code(), it))
                        .findFirst()
                        .map(it -> CatchClause.of(at.code(), it)))
                .toList();
    }

    private boolean mayHaveHandlers(Frame frame) {
        for (ClassCode code : versions(frame.declaringClass())) {
            if (code.hasHandlersIn(frame.methodName())) {
                return true;
            }
        }
        return false;
    }

    // Recognises the handler of a try-with-resources: javac catches Throwable to close the resource, and adds any
    // exception from close() as suppressed.
    private static boolean closesAResource(MethodCode code, TryCatchBlockNode block) {
        int start = code.position(block.handler);
        List<AbstractInsnNode> handler = IntStream.range(start, Math.min(code.size(), start + LONGEST_CLOSE))
                .mapToObj(code::instruction)
                .takeWhile(it -> it.getOpcode() != Opcodes.ATHROW)
                .toList();
        List<String> calls = handler.stream()
                .filter(MethodInsnNode.class::isInstance)
                .map(it -> ((MethodInsnNode) it).name)
                .toList();
        boolean onlyRemembers = handler.size() == 4 && handler.stream().allMatch(VarInsnNode.class::isInstance);
        return block.type.equals("java/lang/Throwable")
                && (onlyRemembers || calls.equals(List.of("close", "addSuppressed")));
    }

    List<FramePositions.Position> positions(Frame frame) {
        if (frame instanceof ProbeFrame probed) {
            return FramePositions.known(probed.site());
        }
        return ((LiveFrame) frame).positionsIn(versions(frame.declaringClass()));
    }

    private List<ClassCode> versions(Class<?> type) {
        List<ClassCode> codes = new ArrayList<>(1);
        for (ProbedClass version : table.versions(type)) {
            Optional.ofNullable(version.code()).ifPresent(codes::add);
        }
        if (codes.isEmpty()) {
            FILES.get(type).ifPresent(codes::add);
        }
        return codes;
    }

    /**
     * Returns whether an exception that has just been constructed is about to be thrown, rather than stored.
     *
     * @param frames the stack, beginning with the frame that constructed the exception
     */
    public boolean isBeingThrown(Class<?> exception, List<Frame> frames) {
        String name = Type.getInternalName(exception);
        List<FramePositions.Position> making = positions(frames.get(0)).stream()
                .filter(at -> at.code().instruction(at.index()) instanceof MethodInsnNode call
                        && call.name.equals("<init>")
                        && call.owner.equals(name))
                .toList();
        if (making.isEmpty()) {
            // No instruction here calls the constructor, so the JVM is throwing the exception, unless it was
            // constructed by reflection.
            return !isReflection(frames.get(0));
        }
        for (int level = 1; level <= frames.size(); level++) {
            Set<Integer> fates = making.stream().map(CatchForecast::resultUse).collect(Collectors.toSet());
            if (!fates.equals(Set.of(Opcodes.ARETURN)) || level == frames.size()) {
                return fates.equals(Set.of(Opcodes.ATHROW));
            }
            making = positions(frames.get(level));
        }
        return false;
    }

    // Returns ATHROW or ARETURN if the result of a call goes straight to that instruction, perhaps by way of a variable
    // or initCause. Otherwise returns NOP.
    private static int resultUse(FramePositions.Position call) {
        int kept = -1;
        boolean onTop = true;
        for (int index = call.index() + 1; index < call.code().size(); index++) {
            AbstractInsnNode next = call.code().instruction(index);
            if (next.getOpcode() == Opcodes.ATHROW || next.getOpcode() == Opcodes.ARETURN) {
                return onTop ? next.getOpcode() : Opcodes.NOP;
            }
            if (next instanceof JumpInsnNode || (!onTop && kept < 0)) {
                return Opcodes.NOP;
            }
            kept = onTop && kept < 0 && next.getOpcode() == Opcodes.ASTORE ? ((VarInsnNode) next).var : kept;
            onTop = (onTop && next.getOpcode() == Opcodes.CHECKCAST)
                    || (next.getOpcode() == Opcodes.ALOAD && ((VarInsnNode) next).var == kept);
        }
        return Opcodes.NOP;
    }
}
