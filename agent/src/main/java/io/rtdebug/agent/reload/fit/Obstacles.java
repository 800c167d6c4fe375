package io.rtdebug.agent.reload.fit;

import io.rtdebug.console.reload.EditedClass;
import java.lang.reflect.Modifier;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TypeInsnNode;

/** Refuses the edits that cannot be applied to classes that are already loaded, with a message that names the edit. */
final class Obstacles {
    private final Drafts drafts;

    Obstacles(Drafts drafts) {
        this.drafts = drafts;
    }

    void check(Draft draft) {
        if (draft.isLoaded()) {
            checkAgainstItsLoadedForm(draft, draft.edited.source(), draft.edited.loaded());
        } else {
            checkSupertypes(draft);
        }
        checkUses(draft);
    }

    private static void checkAgainstItsLoadedForm(Draft draft, ClassNode source, ClassNode loaded) {
        if (((source.access ^ loaded.access) & (Opcodes.ACC_INTERFACE | Opcodes.ACC_ANNOTATION)) != 0) {
            throw draft.refuse("makes it another kind of type");
        }
        if (!Objects.equals(source.superName, loaded.superName)) {
            throw draft.refuse("changes its superclass from " + Draft.title(loaded.superName) + " to "
                    + Draft.title(source.superName));
        }
        // Compare with the previous compiled version rather than the loaded class, because another agent may have added
        // interfaces as the class was loaded.
        ClassNode previous = draft.previous == null ? loaded : draft.previous;
        if (!Set.copyOf(source.interfaces).equals(Set.copyOf(previous.interfaces))) {
            throw draft.refuse(
                    "changes its interfaces from " + titles(previous.interfaces) + " to " + titles(source.interfaces));
        }
        if (!constants(source).equals(constants(loaded))) {
            throw draft.refuse("changes the enum's constants, or their order");
        }
        for (MethodNode method : source.methods) {
            int actual = EditedClass.access(loaded, method.name, method.desc);
            if (Modifier.isNative(method.access) != (actual != EditedClass.ABSENT && Modifier.isNative(actual))) {
                throw draft.refuse("adds or removes the native method " + method.name);
            }
            if ((source.access & Opcodes.ACC_ANNOTATION) != 0 && actual == EditedClass.ABSENT) {
                throw draft.refuse("adds the element " + method.name + " to an annotation");
            }
        }
    }

    private static List<String> titles(List<String> names) {
        return names.stream().map(Draft::title).toList();
    }

    private static List<String> constants(ClassNode type) {
        return type.fields.stream()
                .filter(it -> (it.access & Opcodes.ACC_ENUM) != 0)
                .map(it -> it.name)
                .toList();
    }

    private void checkSupertypes(Draft draft) {
        for (String name : Stream.concat(Stream.ofNullable(draft.source.superName), draft.source.interfaces.stream())
                .toList()) {
            EditedClass above = drafts.find(draft.loader, name);
            List<String> permitted = above == null ? null : above.loaded().permittedSubclasses;
            boolean isFinal = above != null && Modifier.isFinal(above.loaded().access);
            boolean isSealed = permitted != null && !permitted.contains(draft.name());
            if ((isFinal || isSealed) && (draft.source.access & Opcodes.ACC_ENUM) != 0) {
                throw Draft.cannotTake(name, "gives one of the enum's constants a new body");
            }
            if (isFinal) {
                throw draft.refuse("extends " + Draft.title(name) + ", which was loaded as a final class");
            }
            if (isSealed) {
                throw draft.refuse("adds a subtype to " + Draft.title(name) + ", which was loaded as a sealed type");
            }
        }
    }

    /**
     * Refuses code that relies on another class having become public or no longer being abstract. A loaded class keeps
     * its original modifiers, which is harmless until code relies on the new modifiers.
     */
    private void checkUses(Draft user) {
        String pool = new String(user.edited.bytes(), StandardCharsets.ISO_8859_1);
        for (Draft used : drafts.all()) {
            int gained = used.edited.source().access & ~used.edited.loaded().access;
            int lost = used.edited.loaded().access & ~used.edited.source().access;
            if (Modifier.isPublic(gained)
                    && !Drafts.sharePackage(user.name(), used.name())
                    && pool.contains(used.name())) {
                throw used.refuse("makes it public for the sake of " + user.title());
            }
            if (Modifier.isAbstract(lost) && makes(user, used.name())) {
                throw used.refuse("makes objects of a class that was loaded as an abstract one");
            }
        }
    }

    private static boolean makes(Draft user, String name) {
        return user.source.methods.stream()
                .flatMap(it -> Arrays.stream(it.instructions.toArray()))
                .anyMatch(it -> it.getOpcode() == Opcodes.NEW && ((TypeInsnNode) it).desc.equals(name));
    }
}
