package io.rtdebug.agent.reload.fit;

import io.rtdebug.agent.classes.ClassLookup;
import io.rtdebug.console.reload.EditedClass;
import io.rtdebug.console.reload.Edits;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Writes the companions of one class. A loaded class cannot gain methods, so a reload (a hot swap of edited code) puts
 * the added methods, as static methods, into a <i>companion</i> class such as {@code Cart$Reloaded1}. The original
 * class is the <i>host</i>, and a method's place in a companion is its <i>home</i>. This class writes a method's new
 * code into the companion from an earlier reload if the method already has a home there, and otherwise into a new
 * companion.
 */
final class Companions {
    private final Draft host;
    private final Map<String, ClassNode> nodes = new LinkedHashMap<>();

    Companions(Draft host) {
        this.host = host;
    }

    /**
     * Returns the method's home. If the method has no home yet, this assigns it a home in a companion that has not been
     * loaded.
     */
    static EditedClass.Home giveHome(Draft host, MethodNode method) {
        Map<String, EditedClass.Home> homes = host.edited.homes();
        EditedClass.Home home = homes.get(EditedClass.key(method));
        String name = method.name.equals("<init>") ? Edits.CONSTRUCTOR : method.name;
        String descriptor =
                Modifier.isStatic(method.access) ? method.desc : "(L" + host.name() + ";" + method.desc.substring(1);
        for (int number = 1; home == null; number++) {
            EditedClass.Home candidate = new EditedClass.Home(host.name() + Edits.COMPANION + number, name, descriptor);
            // Ask the class loader too. A reload that was refused may have left a loaded companion behind, which the
            // map of homes does not list.
            boolean isDefined =
                    ClassLookup.findLoaded(host.loader, candidate.className().replace('/', '.')) != null;
            home = isDefined || homes.containsValue(candidate) ? null : candidate;
        }
        homes.put(EditedClass.key(method), home);
        return home;
    }

    /**
     * Moves a method into its companion, as a static method. {@link UseLinker} must already have rewritten the
     * instructions that would not work outside the host class.
     */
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

        for (FrameNode frame : frames(moved)) {
            Collections.replaceAll(frame.local, Opcodes.UNINITIALIZED_THIS, host.name());
            Collections.replaceAll(frame.stack, Opcodes.UNINITIALIZED_THIS, host.name());
        }
        if (Modifier.isSynchronized(method.access)) {
            adopt(underLock(home, isStatic));
        }

        ClassNode companion = nodes.computeIfAbsent(home.className(), this::open);
        List<MethodNode> methods = companion.methods;
        MethodNode older = EditedClass.method(companion, moved.name, moved.desc);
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

    /**
     * Returns a wrapper method that calls {@code body} in a {@code synchronized} block on the receiver or the host
     * class. The {@code synchronized} flag on a static companion method would lock the companion class instead.
     */
    private MethodNode underLock(EditedClass.Home body, boolean isStatic) {
        MethodNode method = new MethodNode(
                Opcodes.ACC_STATIC | Opcodes.ACC_SYNTHETIC,
                Edits.UNDER_LOCK + body.name(),
                body.descriptor(),
                null,
                null);
        int lock = (Type.getArgumentsAndReturnSizes(method.desc) >> 2) - 1;
        LabelNode start = new LabelNode();
        LabelNode end = new LabelNode();
        LabelNode handler = new LabelNode();
        method.tryCatchBlocks.add(new TryCatchBlockNode(start, end, handler, null));

        method.instructions.add(
                isStatic ? new LdcInsnNode(Type.getObjectType(host.name())) : new VarInsnNode(Opcodes.ALOAD, 0));
        method.visitInsn(Opcodes.DUP);
        method.visitVarInsn(Opcodes.ASTORE, lock);
        method.visitInsn(Opcodes.MONITORENTER);
        method.instructions.add(start);
        loadParameters(method, method.desc);
        method.visitMethodInsn(Opcodes.INVOKESTATIC, body.className(), body.name(), body.descriptor(), false);
        method.visitVarInsn(Opcodes.ALOAD, lock);
        method.visitInsn(Opcodes.MONITOREXIT);
        method.instructions.add(end);
        method.visitInsn(Type.getReturnType(method.desc).getOpcode(Opcodes.IRETURN));

        Object[] locals = new Object[lock + 1];
        Arrays.fill(locals, Opcodes.TOP);
        locals[lock] = "java/lang/Object";
        method.instructions.add(handler);
        method.visitFrame(Opcodes.F_NEW, locals.length, locals, 1, new Object[] {"java/lang/Throwable"});
        method.visitVarInsn(Opcodes.ALOAD, lock);
        method.visitInsn(Opcodes.MONITOREXIT);
        method.visitInsn(Opcodes.ATHROW);
        return method;
    }

    /**
     * Emits instructions that push all parameters of the method onto the operand stack.
     *
     * @param descriptor a method descriptor that lists the parameters, with the receiver first if there is one
     */
    static void loadParameters(MethodNode method, String descriptor) {
        int slot = 0;
        for (Type parameter : Type.getArgumentTypes(descriptor)) {
            method.visitVarInsn(parameter.getOpcode(Opcodes.ILOAD), slot);
            slot += parameter.getSize();
        }
    }

    /** Returns the class files of the companions that were given code, by internal name. */
    Map<String, byte[]> write() {
        Map<String, byte[]> files = new LinkedHashMap<>();
        nodes.forEach((name, node) -> files.put(name, ClassFiles.write(node)));
        return files;
    }
}
