package io.rtdebug.agent.reload.fit;

import io.rtdebug.agent.boot.bridge.EditLinks;
import io.rtdebug.console.reload.EditedClass;
import io.rtdebug.console.reload.EditedMembers;
import io.rtdebug.console.reload.Edits;
import java.lang.reflect.Modifier;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Rewrites each field access and call that the JVM would fail to resolve, would deny access to, or would resolve to the
 * wrong member after a reload. To <i>link</i> such an instruction is to replace it with an {@code invokedynamic} that
 * finds the member at run time.
 *
 * <p>A <i>slot</i> is a method that the loaded class really has. A method that fits no slot is moved to a
 * <i>companion</i>, a helper class beside the original.
 */
final class UseLinker {
    private static final Handle BOOTSTRAP = new Handle(
            Opcodes.H_INVOKESTATIC,
            Type.getInternalName(EditLinks.class),
            Edits.BOOTSTRAP,
            EditSites.BOOTSTRAP_TYPE.toMethodDescriptorString(),
            false);

    private final Drafts drafts;
    private final Draft draft;
    private final Companions companions;
    private final SuperCalls superCalls;

    UseLinker(Drafts drafts, Draft draft, Companions companions) {
        this.drafts = drafts;
        this.draft = draft;
        this.companions = companions;
        superCalls = new SuperCalls(drafts);
    }

    /**
     * Links those instructions of the given method that would not work as they are.
     *
     * @param isMoved whether the method will run in a companion
     */
    void link(MethodNode method, boolean isMoved) {
        List<MethodInsnNode> chained = SuperCalls.in(method);
        if (!isMoved && !chained.isEmpty()) {
            postponeEarlyAssignments(method, chained.get(0));
        }

        for (AbstractInsnNode next : method.instructions.toArray()) {
            if (next instanceof InvokeDynamicInsnNode dynamic) {
                linkHandles(dynamic, isMoved);
            } else if (next instanceof MethodInsnNode call && chained.contains(call)) {
                if (isMoved || !superCalls.isDirect(draft, call)) {
                    method.instructions.insertBefore(call, isMoved ? new InsnList() : superCalls.blankCall(draft));
                    method.instructions.set(call, site(EditedMembers.H_INITIALISE, call.owner, call.name, call.desc));
                }
            } else if ((next instanceof MethodInsnNode || next instanceof FieldInsnNode)
                    && needsLink(usedBy(next), isMoved)) {
                replace(method.instructions, next, usedBy(next));
            }
        }
    }

    /**
     * Moves each field assignment that needs linking from before the {@code super(...)} call to after that call. An
     * inner class sets its outer instance before that call, when the uninitialised object cannot be passed to an
     * {@code invokedynamic}.
     */
    private void postponeEarlyAssignments(MethodNode constructor, MethodInsnNode superCall) {
        InsnList postponed = new InsnList();
        for (AbstractInsnNode next :
                List.of(constructor.instructions.toArray()).subList(0, constructor.instructions.indexOf(superCall))) {
            if (next instanceof FieldInsnNode field
                    && field.getOpcode() == Opcodes.PUTFIELD
                    && field.owner.equals(draft.name())
                    && needsLink(usedBy(field), false)) {
                AbstractInsnNode value = field.getPrevious();
                // Newer compilers check the outer instance for null before storing it; skip back over that check.
                while (value.getOpcode() == Opcodes.POP
                        || value.getOpcode() == Opcodes.DUP
                        || (value instanceof MethodInsnNode call && call.name.equals("requireNonNull"))) {
                    value = value.getPrevious();
                }
                if (!(value instanceof VarInsnNode load) || load.getOpcode() >= Opcodes.ISTORE) {
                    throw draft.refuse("sets the new field " + field.name + " before super(...)");
                }
                constructor.instructions.insertBefore(
                        field, new InsnNode(Type.getType(field.desc).getSize() == 2 ? Opcodes.POP2 : Opcodes.POP));
                constructor.instructions.set(field, new InsnNode(Opcodes.POP));
                postponed.add(new VarInsnNode(Opcodes.ALOAD, 0));
                postponed.add(new VarInsnNode(load.getOpcode(), load.var));
                postponed.add(field);
            }
        }
        constructor.instructions.insert(superCall, postponed);
    }

    private void replace(InsnList code, AbstractInsnNode instruction, Handle member) {
        InsnList linked = new InsnList();
        linked.add(site(member.getTag(), member.getOwner(), member.getName(), member.getDesc()));
        if (member.getTag() == Opcodes.H_NEWINVOKESPECIAL) {
            // The invokedynamic creates the object, but the original NEW is kept so that the stack map frames stay
            // valid. Pop the uninitialised references that came from that NEW, which are now unused.
            int[] tidy = isDuplicated(instruction)
                    ? new int[] {Opcodes.DUP_X2, Opcodes.POP, Opcodes.POP2}
                    : new int[] {Opcodes.POP2};
            Arrays.stream(tidy).forEach(it -> linked.add(new InsnNode(it)));
        }
        code.insert(instruction, linked);
        code.remove(instruction);
    }

    /**
     * Returns whether the NEW that belongs to a constructor call is followed by a DUP. ECJ omits the DUP if the object
     * is not used.
     */
    private static boolean isDuplicated(AbstractInsnNode construction) {
        int open = 0;
        for (AbstractInsnNode next = construction; ; next = next.getPrevious()) {
            boolean builds = next instanceof InvokeDynamicInsnNode dynamic
                    ? dynamic.bsm.equals(BOOTSTRAP) && dynamic.bsmArgs[0].equals(Opcodes.H_NEWINVOKESPECIAL)
                    : next instanceof MethodInsnNode call && call.name.equals("<init>");
            open += builds ? 1 : next.getOpcode() == Opcodes.NEW ? -1 : 0;
            if (open == 0) {
                return Stream.iterate(next.getNext(), AbstractInsnNode::getNext)
                                .filter(it -> it.getOpcode() >= 0)
                                .findFirst()
                                .orElseThrow()
                                .getOpcode()
                        == Opcodes.DUP;
            }
        }
    }

    private void linkHandles(InvokeDynamicInsnNode site, boolean isMoved) {
        boolean makesLambda = site.bsm.getOwner().equals("java/lang/invoke/LambdaMetafactory");
        for (int i = 0; i < site.bsmArgs.length; i++) {
            if (site.bsmArgs[i] instanceof Handle member && needsLink(member, isMoved)) {
                site.bsmArgs[i] = standIn(member, makesLambda ? Type.getArgumentTypes(site.desc) : new Type[0]);
            }
        }
    }

    /**
     * Returns a handle to a static method in a companion, to use in place of a handle that the JVM could not resolve
     * correctly.
     *
     * @param captured the types that a lambda captures, which must be exactly the static method's first parameter types
     */
    private Handle standIn(Handle member, Type[] captured) {
        Type shape = Type.getMethodType(siteDescriptor(member.getTag(), member.getOwner(), member.getDesc()));
        Type[] parameters = shape.getArgumentTypes();
        System.arraycopy(captured, 0, parameters, 0, captured.length);
        String descriptor = Type.getMethodDescriptor(shape.getReturnType(), parameters);

        MethodNode own = member.getOwner().equals(draft.name())
                ? EditedClass.method(draft.source, member.getName(), member.getDesc())
                : null;
        EditedClass.Home home = own == null || (own.access & Opcodes.ACC_SYNTHETIC) == 0
                ? null
                : draft.edited.homes().get(EditedClass.key(own));
        if (home == null || !home.descriptor().equals(descriptor)) {
            // The name is a hash of the member that is accessed, so that the next reload finds the same accessor again.
            String name = "access$"
                    + UUID.nameUUIDFromBytes(member.toString().getBytes(StandardCharsets.UTF_8))
                            .toString()
                            .substring(0, 8);
            MethodNode accessor =
                    new MethodNode(Opcodes.ACC_STATIC | Opcodes.ACC_SYNTHETIC, name, descriptor, null, null);
            passOn(accessor, site(member.getTag(), member.getOwner(), member.getName(), member.getDesc()));
            companions.adopt(accessor);
            home = Companions.giveHome(draft, accessor);
        }
        return new Handle(Opcodes.H_INVOKESTATIC, home.className(), home.name(), home.descriptor(), false);
    }

    /** Fills an empty slot with code that passes the call on to the method that the newest source selects for it. */
    void forward(MethodNode slot) {
        passOn(
                slot,
                site(
                        Modifier.isStatic(slot.access)
                                ? Opcodes.H_INVOKESTATIC
                                : Modifier.isPrivate(slot.access) ? Opcodes.H_INVOKEVIRTUAL : EditedMembers.H_FORWARD,
                        draft.name(),
                        slot.name,
                        slot.desc));
    }

    private static void passOn(MethodNode method, InvokeDynamicInsnNode site) {
        Companions.loadParameters(method, site.desc);
        method.instructions.add(site);
        method.visitInsn(Type.getReturnType(site.desc).getOpcode(Opcodes.IRETURN));
    }

    private InvokeDynamicInsnNode site(int tag, String owner, String name, String descriptor) {
        if ((draft.source.version & 0xFFFF) < Opcodes.V1_7) {
            throw draft.refuse(
                    "needs this class to reach " + name + " anew, though its class file is older than Java 7");
        }
        return new InvokeDynamicInsnNode(
                name.equals("<init>") ? Edits.CONSTRUCTOR : name,
                siteDescriptor(tag, owner, descriptor),
                BOOTSTRAP,
                tag,
                owner,
                descriptor);
    }

    private static String siteDescriptor(int tag, String owner, String descriptor) {
        String receiver = Type.getObjectType(owner).getDescriptor();
        return switch (tag) {
            case Opcodes.H_GETFIELD -> "(" + receiver + ")" + descriptor;
            case Opcodes.H_GETSTATIC -> "()" + descriptor;
            case Opcodes.H_PUTFIELD -> "(" + receiver + descriptor + ")V";
            case Opcodes.H_PUTSTATIC -> "(" + descriptor + ")V";
            case Opcodes.H_INVOKESTATIC -> descriptor;
            case Opcodes.H_NEWINVOKESPECIAL -> descriptor.substring(0, descriptor.length() - 1) + receiver;
            default -> "(" + receiver + descriptor.substring(1);
        };
    }

    private static Handle usedBy(AbstractInsnNode instruction) {
        int tag =
                switch (instruction.getOpcode()) {
                    case Opcodes.GETFIELD -> Opcodes.H_GETFIELD;
                    case Opcodes.GETSTATIC -> Opcodes.H_GETSTATIC;
                    case Opcodes.PUTFIELD -> Opcodes.H_PUTFIELD;
                    case Opcodes.PUTSTATIC -> Opcodes.H_PUTSTATIC;
                    case Opcodes.INVOKESTATIC -> Opcodes.H_INVOKESTATIC;
                    case Opcodes.INVOKESPECIAL -> Opcodes.H_INVOKESPECIAL;
                    default -> Opcodes.H_INVOKEVIRTUAL;
                };
        if (instruction instanceof FieldInsnNode field) {
            return new Handle(tag, field.owner, field.name, field.desc, false);
        }
        MethodInsnNode call = (MethodInsnNode) instruction;
        return new Handle(
                call.name.equals("<init>") ? Opcodes.H_NEWINVOKESPECIAL : tag,
                call.owner,
                call.name,
                call.desc,
                call.itf);
    }

    private boolean needsLink(Handle member, boolean isMoved) {
        if (member.getOwner().startsWith("[")) {
            return false;
        }

        boolean isSpecial = member.getTag() == Opcodes.H_INVOKESPECIAL;
        if (isSpecial && draft.clonesAddedFields && member.getName().equals("clone")) {
            return true;
        }
        List<EditedClass> types = drafts.hierarchy(draft.loader, member.getOwner());
        for (EditedClass type : types) {
            int access = EditedClass.access(type.source(), member.getName(), member.getDesc());
            if (!type.isPlain(member.getName(), member.getDesc())) {
                return true;
            }
            if (access != EditedClass.ABSENT) {
                boolean setsFinal = Modifier.isFinal(access)
                        && (member.getTag() == Opcodes.H_PUTFIELD || member.getTag() == Opcodes.H_PUTSTATIC);
                return (Modifier.isPrivate(access) && !drafts.areNestmates(draft.loader, draft.edited, type))
                        || (isMoved
                                && (isSpecial
                                        || setsFinal
                                        || Modifier.isPrivate(access)
                                        || Modifier.isProtected(access)));
            }
        }
        return isMoved && isSpecial;
    }
}
