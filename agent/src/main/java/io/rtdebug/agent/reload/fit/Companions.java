package io.rtdebug.agent.reload.fit;

import io.rtdebug.agent.instrument.LoadedClasses;
import io.rtdebug.console.edit.EditedClass;
import io.rtdebug.console.edit.Edits;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Writes the companions of one class: those that earlier reloads made, with new code, and new ones as needed. */
final class Companions {
    private final Draft host;
    private final Map<String, ClassNode> nodes = new LinkedHashMap<>();

    Companions(Draft host) {
        this.host = host;
    }

    /** Gives a method a home in a companion that is not defined yet, unless it has one. */
    static EditedClass.Home giveHome(Draft host, MethodNode method) {
        Map<String, EditedClass.Home> homes = host.edited.homes();
        EditedClass.Home home = homes.get(EditedClass.key(method));
        String name = method.name.equals("<init>") ? Edits.CONSTRUCTOR : method.name;
        String descriptor =
                Modifier.isStatic(method.access) ? method.desc : "(L" + host.name() + ";" + method.desc.substring(1);
        for (int number = 1; home == null; number++) {
            EditedClass.Home candidate = new EditedClass.Home(host.name() + Edits.COMPANION + number, name, descriptor);
            // One that a refused reload left behind is loaded, though it was never written down.
            boolean isDefined =
                    LoadedClasses.findLoaded(host.loader, candidate.className().replace('/', '.')) != null;
            home = isDefined || homes.containsValue(candidate) ? null : candidate;
        }
        homes.put(EditedClass.key(method), home);
        return home;
    }

    /** Takes a method whose instructions have been linked. */
    void adopt(MethodNode method) {
        EditedClass.Home home = giveHome(host, method);
        boolean isStatic = Modifier.isStatic(method.access);
        MethodNode moved = new MethodNode(
                Opcodes.ACC_STATIC | (method.access & (Opcodes.ACC_SYNTHETIC | Opcodes.ACC_BRIDGE)),
                home.name(),
                home.descriptor(),
                null,
                method.exceptions.toArray(new String[0]));
        moved.instructions = method.instructions;
        moved.tryCatchBlocks = method.tryCatchBlocks;
        moved.localVariables = method.localVariables;
        moved.maxLocals = method.maxLocals;
        for (FrameNode frame : frames(moved)) {
            Collections.replaceAll(frame.local, Opcodes.UNINITIALIZED_THIS, host.name());
            Collections.replaceAll(frame.stack, Opcodes.UNINITIALIZED_THIS, host.name());
        }
        if (Modifier.isSynchronized(method.access)) {
            lock(
                    moved,
                    isStatic ? new LdcInsnNode(Type.getObjectType(host.name())) : new VarInsnNode(Opcodes.ALOAD, 0));
        }

        List<MethodNode> methods = nodes.computeIfAbsent(home.className(), this::open).methods;
        MethodNode older =
                EditedClass.method(Objects.requireNonNull(nodes.get(home.className())), moved.name, moved.desc);
        if (older == null) {
            methods.add(moved);
        } else {
            moved.access = older.access;
            methods.set(methods.indexOf(older), moved);
        }
    }

    private ClassNode open(String name) {
        byte[] written = host.edited.written().get(name);
        ClassNode node = written == null ? new ClassNode() : ClassFiles.read(written);
        node.visit(
                host.source.version,
                Opcodes.ACC_FINAL | Opcodes.ACC_SUPER | Opcodes.ACC_SYNTHETIC,
                name,
                null,
                "java/lang/Object",
                null);
        node.visitSource(host.source.sourceFile, host.source.sourceDebug);
        return node;
    }

    private static List<FrameNode> frames(MethodNode method) {
        return Arrays.stream(method.instructions.toArray())
                .filter(FrameNode.class::isInstance)
                .map(FrameNode.class::cast)
                .toList();
    }

    /** As javac compiles a {@code synchronized} block, since the flag on a static method would lock the companion. */
    private static void lock(MethodNode method, AbstractInsnNode loadLock) {
        int slot = method.maxLocals;
        frames(method).forEach(it -> it.local = withLock(it.local, slot));

        LabelNode handler = new LabelNode();
        LabelNode start = new LabelNode();
        InsnList enter = new InsnList();
        Stream.of(
                        loadLock,
                        new InsnNode(Opcodes.DUP),
                        new VarInsnNode(Opcodes.ASTORE, slot),
                        new InsnNode(Opcodes.MONITORENTER),
                        start)
                .forEach(enter::add);
        AbstractInsnNode[] code = method.instructions.toArray();
        Prologues.insert(method, enter);

        boolean isOpen = false;
        for (AbstractInsnNode next : code) {
            isOpen |= next.getOpcode() >= 0;
            if (next.getOpcode() >= Opcodes.IRETURN && next.getOpcode() <= Opcodes.RETURN) {
                LabelNode end = new LabelNode();
                Stream.of(new VarInsnNode(Opcodes.ALOAD, slot), new InsnNode(Opcodes.MONITOREXIT), end)
                        .forEach(it -> method.instructions.insertBefore(next, it));
                method.tryCatchBlocks.add(new TryCatchBlockNode(start, end, handler, null));
                start = new LabelNode();
                method.instructions.insert(next, start);
                isOpen = false;
            }
        }
        if (isOpen) {
            method.tryCatchBlocks.add(new TryCatchBlockNode(start, handler, handler, null));
        }

        Object[] locals = withLock(List.of(), slot).toArray();
        method.instructions.add(handler);
        method.instructions.add(
                new FrameNode(Opcodes.F_NEW, locals.length, locals, 1, new Object[] {"java/lang/Throwable"}));
        method.visitVarInsn(Opcodes.ALOAD, slot);
        method.visitInsn(Opcodes.MONITOREXIT);
        method.visitInsn(Opcodes.ATHROW);
    }

    private static List<Object> withLock(List<Object> locals, int slot) {
        int used = locals.stream()
                .mapToInt(it -> it == Opcodes.LONG || it == Opcodes.DOUBLE ? 2 : 1)
                .sum();
        List<Object> longer = new ArrayList<>(locals);
        longer.addAll(Collections.nCopies(slot - used, Opcodes.TOP));
        longer.add("java/lang/Object");
        return longer;
    }

    /** By internal name. */
    Map<String, byte[]> write() {
        Map<String, byte[]> files = new LinkedHashMap<>();
        nodes.forEach((name, node) -> files.put(name, ClassFiles.write(node)));
        return files;
    }
}
