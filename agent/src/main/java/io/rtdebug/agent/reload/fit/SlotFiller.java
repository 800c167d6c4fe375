package io.rtdebug.agent.reload.fit;

import io.rtdebug.console.reload.EditedClass;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Writes the class file that the JVM will be given for a reloaded class. The class keeps exactly the methods that it
 * was loaded with, its <i>slots</i>, and each slot gets the newly compiled code. Methods that fit no slot are written
 * into <i>companions</i>, helper classes beside the original.
 */
final class SlotFiller {
    private final Drafts drafts;
    private final Draft draft;
    private final Companions companions;
    private final UseLinker linker;

    SlotFiller(Drafts drafts, Draft draft) {
        this.drafts = drafts;
        this.draft = draft;
        companions = new Companions(draft);
        linker = new UseLinker(drafts, draft, companions);
    }

    /**
     * Returns the class files of the class and its companions, by internal name.
     *
     * @param helpers extra static methods to put into a companion
     */
    Map<String, byte[]> write(List<MethodNode> helpers) {
        ClassNode loaded = draft.edited.loaded();
        byte[] runningBytes = draft.edited.written().get(draft.name());
        ClassNode running = runningBytes == null ? new ClassNode() : ClassFiles.read(runningBytes);
        ClassNode result = ClassFiles.read(draft.edited.bytes());

        List<MethodNode> slots = loaded.methods.stream()
                .map(it -> fill(it, EditedClass.method(result, it.name, it.desc), running))
                .toList();
        for (MethodNode method : Stream.concat(result.methods.stream().filter(this::isMoved), helpers.stream())
                .toList()) {
            linker.link(method, true);
            companions.adopt(method);
        }
        slots.stream()
                .filter(it -> it.name.equals("<init>") && draft.blanks.contains(it.desc))
                .forEach(it -> new SuperCalls(drafts).acceptBlankCalls(draft, it));

        result.methods = slots;
        result.fields = loaded.fields.stream()
                .map(it -> field(it, EditedClass.field(result, it.name, it.desc)))
                .toList();
        keepWhatCannotChange(result, loaded);

        Map<String, byte[]> files = new LinkedHashMap<>(Map.of(draft.name(), ClassFiles.write(result)));
        files.putAll(companions.write());
        return files;
    }

    private boolean isMoved(MethodNode method) {
        return method.instructions.size() > 0 && draft.edited.homes().containsKey(EditedClass.key(method));
    }

    private static FieldNode field(FieldNode slot, @Nullable FieldNode declared) {
        return declared != null && declared.access == slot.access ? declared : slot;
    }

    private static void keepWhatCannotChange(ClassNode result, ClassNode loaded) {
        result.access = loaded.access;
        result.interfaces = loaded.interfaces;
        result.nestHostClass = loaded.nestHostClass;
        result.nestMembers = loaded.nestMembers;
        result.permittedSubclasses = loaded.permittedSubclasses;
        result.recordComponents = loaded.recordComponents;
        // Keep the entries of nested classes that the source no longer has: reflection on such a class still checks
        // that its outer class lists it.
        Set<String> listed = result.innerClasses.stream().map(it -> it.name).collect(Collectors.toSet());
        loaded.innerClasses.stream().filter(it -> !listed.contains(it.name)).forEach(result.innerClasses::add);
    }

    private MethodNode fill(MethodNode slot, @Nullable MethodNode sameName, ClassNode running) {
        MethodNode declared =
                sameName != null && EditedClass.key(sameName).equals(EditedClass.key(slot)) ? sameName : null;
        boolean takesCode = (slot.access & (Opcodes.ACC_ABSTRACT | Opcodes.ACC_NATIVE)) == 0;
        if (declared != null && !isMoved(declared) && takesCode == (declared.instructions.size() > 0)) {
            declared.access = slot.access;
            linker.link(declared, false);
            return declared;
        }

        MethodNode empty = emptyLike(slot, declared == null ? slot : declared);
        MethodNode old = EditedClass.method(running, slot.name, slot.desc);
        if (!takesCode) {
            return empty;
        } else if (declared != null || old == null || isInherited(slot)) {
            linker.forward(empty);
        } else if (slot.name.equals("<clinit>")) {
            empty.visitInsn(Opcodes.RETURN);
        } else if ((running.version & 0xFFFF) < Opcodes.V1_6 && running.version != draft.source.version) {
            // The old code has no stack map frames, which the newer class file version requires, so the old code cannot
            // be kept. Make the slot throw instead.
            empty.visitInsn(Opcodes.ACONST_NULL);
            empty.visitInsn(Opcodes.ATHROW);
        } else {
            // The method was removed, but keeps its old code: running frames and old objects may still call it.
            return old;
        }
        return empty;
    }

    private boolean isInherited(MethodNode slot) {
        return EditedClass.isOverridable(slot.access)
                && !slot.name.startsWith("<")
                && drafts.above(draft).stream()
                        .anyMatch(
                                it -> EditedClass.isOverridable(EditedClass.access(it.source(), slot.name, slot.desc)));
    }

    /**
     * Returns a method without code that has the slot's name, descriptor and flags. It takes the annotations and other
     * metadata of {@code described}, since reflection sees only the slot.
     */
    private static MethodNode emptyLike(MethodNode slot, MethodNode described) {
        MethodNode empty = new MethodNode(
                slot.access, slot.name, slot.desc, described.signature, described.exceptions.toArray(new String[0]));
        empty.parameters = described.parameters;
        empty.annotationDefault = described.annotationDefault;
        empty.visibleAnnotations = described.visibleAnnotations;
        empty.visibleTypeAnnotations = described.visibleTypeAnnotations;
        empty.visibleAnnotableParameterCount = described.visibleAnnotableParameterCount;
        empty.visibleParameterAnnotations = described.visibleParameterAnnotations;
        return empty;
    }
}
