package io.rtdebug.agent.reload.fit;

import io.rtdebug.agent.boot.bridge.EditLinks;
import io.rtdebug.console.reload.EditedClass;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Handles {@code this(...)} and {@code super(...)} calls of a constructor that the loaded class lacks or cannot access.
 * The verifier requires a constructor to call a constructor that its class or superclass was loaded with. So the
 * calling constructor first makes a <i>blank call</i> of an existing superclass constructor. That superclass
 * constructor skips its own body and passes the blank call on, up to the first JDK class. The calling constructor then
 * runs the intended constructor through {@code invokedynamic}.
 */
final class SuperCalls {
    private static final String LINKS = Type.getInternalName(EditLinks.class);

    private final Drafts drafts;

    SuperCalls(Drafts drafts) {
        this.drafts = drafts;
    }

    /** Returns the {@code this(...)} and {@code super(...)} calls in a method. */
    static List<MethodInsnNode> in(MethodNode method) {
        List<MethodInsnNode> calls = new ArrayList<>();
        int unbuilt = 0;
        for (AbstractInsnNode next : method.instructions) {
            unbuilt += next.getOpcode() == Opcodes.NEW ? 1 : 0;
            if (next instanceof MethodInsnNode call
                    && call.name.equals("<init>")
                    && --unbuilt < 0
                    && method.name.equals("<init>")) {
                unbuilt = 0;
                calls.add(call);
            }
        }
        return calls;
    }

    /**
     * Returns whether the given constructor call can be left unchanged, provided that the calling code stays in its
     * loaded class. It can if the called class was loaded with the called constructor, and the caller may access that
     * constructor.
     */
    boolean isDirect(Draft caller, MethodInsnNode call) {
        EditedClass callee = drafts.find(caller.loader, call.owner);
        MethodNode slot = callee == null ? null : EditedClass.method(callee.loaded(), call.name, call.desc);
        return callee == null || (slot != null && mayCall(caller.loader, caller.edited, callee, slot));
    }

    private boolean mayCall(ClassLoader loader, EditedClass caller, EditedClass callee, MethodNode slot) {
        return Modifier.isPrivate(slot.access)
                ? drafts.areNestmates(loader, caller, callee)
                : (slot.access & (Opcodes.ACC_PUBLIC | Opcodes.ACC_PROTECTED)) != 0
                        || Drafts.sharePackage(caller.name(), callee.name());
    }

    private boolean needsBlank(Draft draft) {
        return draft.source.methods.stream()
                .filter(it -> EditedClass.method(draft.edited.loaded(), it.name, it.desc) != null)
                .flatMap(it -> in(it).stream())
                .anyMatch(it -> !isDirect(draft, it));
    }

    boolean canCallSupers(Draft draft) {
        boolean can = true;
        for (EditedClass next = needsBlank(draft) ? draft.edited : null;
                can && next != null && !drafts.isJdk(draft.loader, next.name());
                next = drafts.find(draft.loader, next.loaded().superName)) {
            can = blankTarget(draft.loader, next) != null;
        }
        return can;
    }

    /**
     * If the draft's constructors need a blank call, makes each superclass below the first JDK class accept such a
     * call.
     */
    void prepareBlanks(Draft draft) {
        if (!canCallSupers(draft)) {
            throw draft.refuse(
                    "has a constructor call one that is new or private, and the superclass has none that could be called in its place");
        }
        for (Draft next = draft; needsBlank(draft) && !drafts.isJdk(next.loader, next.source.superName); ) {
            String blank = Objects.requireNonNull(blankTarget(next.loader, next.edited)).desc;
            next = drafts.carry(next.loader, next.source.superName);
            next.blanks.add(blank);
        }
    }

    /**
     * Returns the superclass constructor to use for a blank call, or null if there is none. A JDK constructor cannot be
     * made to skip its body, so it qualifies only if running it ahead of the intended constructor does no harm.
     */
    private @Nullable MethodNode blankTarget(ClassLoader loader, EditedClass type) {
        EditedClass above = drafts.find(loader, type.loaded().superName);
        if (above == null) {
            return null;
        }
        boolean isJdk = drafts.isJdk(loader, above.name());
        boolean isHarmless = above.name().equals("java/lang/Object")
                || Modifier.isAbstract(above.loaded().access)
                || drafts.hierarchy(loader, above.name()).stream()
                        .anyMatch(it -> it.name().equals("java/lang/Throwable"));
        return above.loaded().methods.stream()
                .filter(it -> it.name.equals("<init>") && mayCall(loader, type, above, it))
                .filter(it -> !isJdk
                        || (isHarmless && it.desc.equals("()V"))
                        || above.name().equals("java/lang/Enum"))
                .min(Comparator.comparing(it -> it.desc))
                .orElse(null);
    }

    /**
     * Returns the instructions of a blank call, after which the verifier treats {@code this} as initialised. They leave
     * the operand stack as it was.
     */
    InsnList blankCall(Draft draft) {
        String descriptor = Objects.requireNonNull(blankTarget(draft.loader, draft.edited)).desc;
        MethodNode code = new MethodNode();
        code.visitVarInsn(Opcodes.ALOAD, 0);
        for (Type parameter : Type.getArgumentTypes(descriptor)) {
            code.visitInsn(
                    switch (parameter.getSort()) {
                        case Type.LONG -> Opcodes.LCONST_0;
                        case Type.FLOAT -> Opcodes.FCONST_0;
                        case Type.DOUBLE -> Opcodes.DCONST_0;
                        case Type.OBJECT, Type.ARRAY -> Opcodes.ACONST_NULL;
                        default -> Opcodes.ICONST_0;
                    });
        }
        if (!drafts.isJdk(draft.loader, draft.source.superName)) {
            code.visitMethodInsn(Opcodes.INVOKESTATIC, LINKS, "askForBlank", "()V", false);
        }
        code.visitMethodInsn(Opcodes.INVOKESPECIAL, draft.source.superName, "<init>", descriptor, false);
        return code.instructions;
    }

    // Inserts this code at the start of the constructor: if (EditLinks.takeBlank()) { make a blank call; return; }
    void acceptBlankCalls(Draft draft, MethodNode constructor) {
        if (Arrays.stream(constructor.instructions.toArray())
                .anyMatch(it -> it instanceof MethodInsnNode call
                        && call.name.equals("takeBlank")
                        && call.owner.equals(LINKS))) {
            return;
        }

        LabelNode blank = new LabelNode();
        InsnList test = new InsnList();
        test.add(new MethodInsnNode(Opcodes.INVOKESTATIC, LINKS, "takeBlank", "()Z"));
        test.add(new JumpInsnNode(Opcodes.IFNE, blank));
        // Insert after the first line number entry, so that a stop at the constructor's entry has a line.
        AbstractInsnNode first = Arrays.stream(constructor.instructions.toArray())
                .filter(it -> it.getOpcode() >= 0)
                .findFirst()
                .orElseThrow();
        constructor.instructions.insertBefore(first, test);
        constructor.instructions.add(blank);
        constructor.instructions.add(
                new FrameNode(Opcodes.F_NEW, 1, new Object[] {Opcodes.UNINITIALIZED_THIS}, 0, new Object[0]));
        constructor.instructions.add(blankCall(draft));
        constructor.instructions.add(new InsnNode(Opcodes.RETURN));
    }
}
