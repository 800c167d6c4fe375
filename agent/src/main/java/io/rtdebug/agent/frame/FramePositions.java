package io.rtdebug.agent.frame;

import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.agent.code.ClassCode;
import io.rtdebug.agent.code.MethodCode;
import io.rtdebug.agent.site.ProbeTable;
import io.rtdebug.agent.site.ProbedClass;
import io.rtdebug.agent.site.Site;
import io.rtdebug.agent.transform.LoadedClasses;
import io.rtdebug.agent.weave.MethodEnvelope;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.reload.Edits;
import java.io.File;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * Finds the position of a frame in its method's original bytecode, as it was before the agent inserted probes (calls to
 * the debugger). The search goes by line number, because a frame's bytecode index depends on which probes the method
 * had when the frame was entered.
 *
 * <p>A <i>site</i> is the place of a probe. A <i>mark</i> is a probe that reports only its site, while a <i>full
 * probe</i> also copies out the locals and writes them back.
 */
public final class FramePositions {
    private final LoadedClasses classes;
    private final ProbeTable table;
    private final @Nullable File attachedJar;

    /** @param attachedJar the agent's jar, if the agent was loaded after the program had started */
    public FramePositions(LoadedClasses classes, ProbeTable table, @Nullable File attachedJar) {
        this.classes = classes;
        this.table = table;
        this.attachedJar = attachedJar;
    }

    /** An instruction of a method's original code. */
    public record Position(MethodCode code, int index) {}

    List<Position> of(Site site) {
        classes.original(site.owner().type());
        return known(site);
    }

    /** Returns a site's position, or an empty list if the bytecode of the site's class has not been loaded. */
    public static List<Position> known(Site site) {
        ClassCode code = site.owner().code();
        MethodCode method = code == null ? null : code.method(site.method());
        return method == null ? List.of() : List.of(new Position(method, site.instruction()));
    }

    /** Returns the instructions at which a frame could be waiting for a call of the method named {@code callee}. */
    List<Position> ofCall(Activation activation, @Nullable String callee) {
        List<Position> all = ofCall(activation, callee, versions(activation.type()));
        List<Position> fitting =
                all.stream().filter(at -> slotsMatch(activation, at.code())).toList();
        return fitting.isEmpty() ? all : fitting;
    }

    /**
     * Returns the instructions at which a frame could be waiting, in the given versions of its class.
     *
     * @param versions newest first
     */
    static List<Position> ofCall(Activation activation, @Nullable String callee, List<ClassCode> versions) {
        List<Position> onLine = new ArrayList<>();
        for (ClassCode code : activation.newest() ? versions.stream().limit(1).toList() : versions) {
            MethodCode method = code.method(activation.methodName() + activation.descriptor());
            for (int index = 0; method != null && index < method.size(); index++) {
                if (method.line(index) == Math.max(activation.line(), -1)) {
                    onLine.add(new Position(method, index));
                }
            }
        }
        List<Position> calls =
                onLine.stream().filter(at -> calleeAt(at) != null).toList();
        List<Position> named = calls.stream()
                .filter(at -> Objects.equals(calleeAt(at), callee))
                .toList();
        // Any instruction that uses a class can run its initialiser or its class loader, without an explicit call.
        boolean implicit = "<clinit>".equals(callee) || "loadClass".equals(callee) || "<init>".equals(callee);
        return !named.isEmpty() ? named : calls.isEmpty() || implicit ? onLine : calls;
    }

    static @Nullable String calleeAt(Position at) {
        AbstractInsnNode instruction = at.code().instruction(at.index());
        return instruction instanceof MethodInsnNode call
                ? call.name
                : instruction instanceof InvokeDynamicInsnNode dynamic
                        ? (callsEdited(dynamic) ? dynamic.name : "")
                        : null;
    }

    /**
     * Returns whether an instruction is a call that the {@code reload} command has rewritten to {@code invokedynamic}.
     * The bootstrap arguments of such a call are a tag, the class that owns the called member, and that member's
     * descriptor.
     */
    private static boolean callsEdited(InvokeDynamicInsnNode dynamic) {
        return dynamic.bsm.getName().equals(Edits.BOOTSTRAP);
    }

    /**
     * Returns the methods that a frame's line calls, and those that the frame's method uses as lambdas or method
     * references.
     */
    public List<Handle> callsOnLine(Frame frame) {
        List<Handle> calls = new ArrayList<>();
        for (ClassCode code : versions(frame.declaringClass())) {
            MethodCode method = code.method(frame.methodName() + frame.methodDescriptor());
            for (int index = 0; method != null && index < method.size(); index++) {
                if (method.line(index) == frame.line() && method.instruction(index) instanceof MethodInsnNode call) {
                    boolean dispatches =
                            call.getOpcode() == Opcodes.INVOKEVIRTUAL || call.getOpcode() == Opcodes.INVOKEINTERFACE;
                    calls.add(new Handle(
                            dispatches ? Opcodes.H_INVOKEVIRTUAL : Opcodes.H_INVOKESTATIC,
                            call.owner,
                            call.name,
                            call.desc,
                            false));
                } else if (method.line(index) == frame.line()
                        && method.instruction(index) instanceof InvokeDynamicInsnNode dynamic
                        && callsEdited(dynamic)) {
                    calls.add(new Handle(
                            Opcodes.H_INVOKEVIRTUAL, (String) dynamic.bsmArgs[1], dynamic.name, dynamic.desc, false));
                } else if (method.instruction(index) instanceof InvokeDynamicInsnNode dynamic) {
                    Arrays.stream(dynamic.bsmArgs)
                            .filter(Handle.class::isInstance)
                            .forEach(it -> calls.add((Handle) it));
                }
            }
        }
        return calls;
    }

    private List<ClassCode> versions(Class<?> type) {
        byte[] current = classes.original(type);
        List<ClassCode> codes = table.versions(type).stream()
                .flatMap(version -> Stream.ofNullable(version.code()))
                .toList();
        return codes.isEmpty() && current != null ? List.of(new ClassCode(current)) : codes;
    }

    /**
     * Returns whether a frame has the number of slots that is expected for a method. Returns false if another agent,
     * transforming after this one, has added locals, since that agent may have renumbered the original locals.
     */
    boolean slotsMatch(Activation activation, MethodCode code) {
        int added = activation.slots().length - code.node().maxLocals;
        boolean hasCanary = added == 1
                && ClassOrigins.isOwn(activation.type().getProtectionDomain())
                && table.versions(activation.type()).stream().anyMatch(ProbedClass::hasSites);
        return added == 0 || hasCanary || MethodEnvelope.hasEnvelope(code, activation.slots().length);
    }

    /** Returns whether a frame that has no full probes was entered while its method had marks. */
    boolean hasMarks(Activation activation, MethodCode code) {
        if (!ClassOrigins.isOwn(activation.type().getProtectionDomain())) {
            return false;
        }
        return table.versions(activation.type()).stream()
                        .anyMatch(it -> it.marksAddASlot(code.key(), code.isStatic(), code.node().maxLocals))
                ? activation.slots().length > code.node().maxLocals
                : activation.newest() || attachedJar == null;
    }

    /**
     * Returns whether the locals of a caller can be assigned while that caller waits at the given call. Use this for a
     * caller whose method has full probes on only some of its lines.
     */
    boolean isAssignableDuring(Activation activation, Position call) {
        return table.versions(activation.type()).stream()
                .anyMatch(version -> Stream.ofNullable(version.code())
                                .anyMatch(it -> it.method(call.code().key()) == call.code())
                        && version.isAssignableDuring(call.code().key(), call.index()));
    }

    /** Returns advice on how to start the program so that frames of a class can be stepped. */
    public String howToProbe(String className) {
        return attachedJar != null ? "start the JVM with -javaagent:" + attachedJar : "start with include=" + className;
    }

    /**
     * Returns the version of a frame's class that the frame is running. If the class has changed since the frame was
     * entered, this is the newest version in which the frame's line calls the method named {@code callee}. Returns null
     * if there is none.
     */
    @Nullable
    ProbedClass versionOf(Activation activation, @Nullable String callee) {
        List<ProbedClass> versions = table.versions(activation.type());
        if (activation.newest() || versions.size() < 2) {
            return versions.isEmpty() ? null : versions.get(0);
        }
        return versions.stream()
                .filter(version -> ofCall(
                                activation,
                                callee,
                                Stream.ofNullable(version.code()).toList())
                        .stream()
                        .anyMatch(at -> Objects.equals(calleeAt(at), callee)))
                .findFirst()
                .orElse(null);
    }

    boolean isOutdated(ProbedClass version) {
        return table.versions(version.type()).indexOf(version) > 0;
    }

    boolean wasEverProbed(Class<?> type) {
        return !table.versions(type).isEmpty();
    }

    @Nullable
    String fileName(Class<?> type) {
        List<ProbedClass> versions = table.versions(type);
        return versions.isEmpty() ? null : versions.get(0).fileName();
    }

    public String whyReadOnly(Class<?> type) {
        if (ClassOrigins.isJdk(type)) {
            return "frames of the JDK are read-only; the objects that they refer to can be changed";
        }
        return attachedJar != null
                ? "this frame was running before the agent was loaded, so its locals are read-only; start the JVM with -javaagent:"
                        + attachedJar
                : "this frame was entered without full probes, so its locals are read-only; start with the option include="
                        + type.getName();
    }
}
