package io.rtdebug.agent.reload.fit;

import io.rtdebug.agent.reload.match.Body;
import io.rtdebug.agent.reload.match.Statements;
import io.rtdebug.console.reload.EditedClass;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Detects fields that an edit has only renamed. Such a field keeps using its <i>slot</i>, the field that the loaded
 * class really has, and so keeps its values.
 */
final class FieldRenames {
    private FieldRenames() {}

    /**
     * Finds and records the renamed fields of a class. A removed field and an added field count as the same field if
     * they have the same type and initialiser, and every remaining method that used the removed field now uses the
     * added field.
     */
    static void find(Draft draft, List<Draft> all) {
        ClassNode previous = Objects.requireNonNull(draft.previous);
        List<FieldNode> removed = onlyIn(previous, draft.source);
        List<FieldNode> added = onlyIn(draft.source, previous);
        for (FieldNode old : removed) {
            List<FieldNode> same =
                    added.stream().filter(it -> areAlike(old, it, draft, all)).toList();
            String slot = draft.edited.renamedFields().remove(EditedClass.key(old));
            if (same.size() == 1
                    && removed.stream()
                                    .filter(it -> areAlike(it, same.get(0), draft, all))
                                    .count()
                            == 1
                    && !draft.edited.isAdded(old)) {
                rename(draft, old, same.get(0), slot == null ? old.name : slot);
            }
        }
    }

    private static List<FieldNode> onlyIn(ClassNode form, ClassNode other) {
        return form.fields.stream()
                .filter(it -> (it.access & Opcodes.ACC_SYNTHETIC) == 0 && !EditedClass.declares(other, it))
                .toList();
    }

    private static boolean areAlike(FieldNode old, FieldNode field, Draft draft, List<Draft> all) {
        if (!old.desc.equals(field.desc)
                || ((old.access ^ field.access) & (Opcodes.ACC_STATIC | Opcodes.ACC_FINAL)) != 0
                || old.value != null
                || field.value != null) {
            return false;
        }

        Set<String> before = new HashSet<>();
        Set<String> now = new HashSet<>();
        for (Draft user : all) {
            if (user.previous != null) {
                before.addAll(users(user.previous, user.source, draft.source, old));
                now.addAll(users(user.source, user.previous, draft.source, field));
            }
        }
        return !before.isEmpty()
                && now.containsAll(before)
                && values(Objects.requireNonNull(draft.previous), old).equals(values(draft.source, field));
    }

    /**
     * Returns the names of the methods in one version of a class, {@code form}, that use a field. A method is included
     * only if the {@code other} version has a method of the same name.
     */
    private static List<String> users(ClassNode form, ClassNode other, ClassNode owner, FieldNode field) {
        return form.methods.stream()
                .filter(it -> uses(it, owner, field).findAny().isPresent()
                        && other.methods.stream().anyMatch(method -> method.name.equals(it.name)))
                .map(it -> form.name + "." + it.name)
                .toList();
    }

    /** Returns, as text, the code of each statement in a static initialiser or constructor that assigns the field. */
    private static Set<String> values(ClassNode form, FieldNode field) {
        return form.methods.stream()
                .filter(it -> it.name.startsWith("<"))
                .map(it -> new Body(form.name, it, false))
                .flatMap(body -> new Statements(body)
                        .statements().stream()
                                .filter(it ->
                                        uses(body.method(), form, field).anyMatch(use -> use == body.at(it.to() - 1)))
                                .map(it -> body.text(new Body.Range(it.from(), it.to() - 1))))
                .collect(Collectors.toSet());
    }

    private static Stream<FieldInsnNode> uses(MethodNode method, ClassNode form, FieldNode field) {
        return Arrays.stream(method.instructions.toArray())
                .filter(FieldInsnNode.class::isInstance)
                .map(FieldInsnNode.class::cast)
                .filter(it -> it.owner.equals(form.name) && it.name.equals(field.name) && it.desc.equals(field.desc));
    }

    private static void rename(Draft draft, FieldNode old, FieldNode field, String slot) {
        ClassNode previous = Objects.requireNonNull(draft.previous);
        previous.methods.stream()
                .flatMap(it -> uses(it, previous, old))
                .toList()
                .forEach(it -> it.name = field.name);
        old.name = field.name;
        draft.edited.addedFields().remove(EditedClass.key(field));
        if (!slot.equals(field.name)) {
            draft.edited.renamedFields().put(EditedClass.key(field), slot);
        }
    }

    /**
     * Warns of each new field that may be meant to replace a removed field, but does not get the removed field's
     * values. The removed field may be in the same class, a supertype or a subtype.
     */
    static void warnOfLostValues(Draft draft, Drafts drafts, Findings findings) {
        List<FieldNode> added =
                draft.previous == null || !draft.isInitialised() ? List.of() : onlyIn(draft.source, draft.previous);
        for (FieldNode field : added.stream()
                .filter(it -> !Modifier.isStatic(it.access) || !Modifier.isFinal(it.access))
                .toList()) {
            for (Draft other : drafts.all()) {
                if (other.previous != null && (isAbove(other, draft) || isAbove(draft, other))) {
                    onlyIn(other.previous, other.source).stream()
                            .filter(it -> it.desc.equals(field.desc)
                                    && (it.name.equals(field.name)
                                            || (other == draft
                                                    && Modifier.isStatic(it.access)
                                                            == Modifier.isStatic(field.access))))
                            .findFirst()
                            .ifPresent(it -> findings.warn("the new " + draft.title() + "." + field.name
                                    + " does not take over the values of " + other.title() + "." + it.name));
                }
            }
        }
    }

    private static boolean isAbove(Draft one, Draft other) {
        return one.type != null && other.type != null && one.type.isAssignableFrom(other.type);
    }
}
