package io.rtdebug.agent.reload.fit;

import io.rtdebug.agent.reload.match.Body;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.jvm.PrivateAccess;
import io.rtdebug.console.reload.EditedClass;
import io.rtdebug.console.reload.Edits;
import java.security.ProtectionDomain;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.ClassNode;

/**
 * One class that takes part in a reload, with what is worked out about it before the hot swap. The class has a
 * <i>source form</i>, as last compiled, and a <i>loaded form</i>, whose set of members the JVM does not allow to
 * change.
 */
public final class Draft {
    final ClassLoader loader;
    final @Nullable ProtectionDomain domain;

    /** The loaded class; null if the class is not loaded yet, and so can be defined in its source form. */
    final @Nullable Class<?> type;

    /**
     * The source form before this reload, with code; null for a new class. When this reload renames a field, the field
     * is also renamed in this older form, so that the two forms can be compared.
     */
    final @Nullable ClassNode previous;

    /** The class file of the source form before this reload; null for a new class. */
    final byte @Nullable [] previousFile;

    /** The new source form, with code. This node is only analysed, and is never written out as a class file. */
    final ClassNode source;

    final EditedClass edited;
    final @Nullable EditedClass editedBefore;
    final boolean isCarried;

    /** Whether the source form differs from the previous one. True for a new class. */
    final boolean differs;

    /**
     * The descriptors of the constructors that must accept a blank call: a call from a subclass's constructor that only
     * satisfies the verifier, and skips the constructor's body. See {@link SuperCalls}.
     */
    final Set<String> blanks = new HashSet<>();

    /**
     * Whether this class's {@code super.clone()} may run on an object with fields that a reload has added, and so must
     * copy those fields too.
     */
    boolean clonesAddedFields;

    /** The source text that the class was compiled from; null if it is not known. */
    @Nullable
    String text;

    /** @param running the class file that the loaded class is running now; null if the class is not loaded */
    Draft(
            ClassLoader loader,
            @Nullable ProtectionDomain domain,
            @Nullable Class<?> type,
            byte @Nullable [] running,
            byte @Nullable [] previous,
            byte[] bytes,
            boolean isRetired) {
        this.loader = loader;
        this.domain = domain;
        this.type = type;
        previousFile = previous;
        this.previous = previous == null ? null : ClassFiles.read(previous);
        source = ClassFiles.read(bytes);
        isCarried = previous == bytes;
        differs = previous == null || !ClassFiles.areAlike(previous, bytes);
        editedBefore = type == null ? null : Edits.of(type);
        edited = new EditedClass(
                bytes,
                ClassFiles.header(bytes),
                ClassFiles.header(running == null ? bytes : running),
                new HashMap<>(editedBefore == null ? Map.of() : editedBefore.homes()),
                new HashSet<>(editedBefore == null ? Set.of() : editedBefore.addedFields()),
                new HashMap<>(editedBefore == null ? Map.of() : editedBefore.renamedFields()),
                new HashMap<>(
                        editedBefore != null
                                ? editedBefore.written()
                                : running == null ? Map.of() : Map.of(source.name, running)),
                isRetired);
    }

    String name() {
        return source.name;
    }

    /** Returns the class's name as it is shown to the user, without its package. */
    String title() {
        return title(name());
    }

    /** Returns the name of one of the class's members as it is shown to the user. */
    String titleOf(String member) {
        return member.equals("<init>") ? "constructor of " + title() : title() + "." + member;
    }

    /** Returns whether both the previous and the new source form have local variable names. */
    boolean usesNames() {
        return previous != null && Body.haveNames(List.of(previous)) && Body.haveNames(List.of(source));
    }

    static String title(String internalName) {
        return internalName.substring(internalName.lastIndexOf('/') + 1).replaceAll("\\$(?!\\d)", ".");
    }

    /** Returns whether the class is loaded already, in which case its set of members can no longer change. */
    boolean isLoaded() {
        return type != null;
    }

    boolean isInitialised() {
        return type != null && PrivateAccess.isInitialised(type);
    }

    Refusal refuse(String change) {
        return cannotTake(name(), change);
    }

    public static Refusal cannotTake(String internalName, String change) {
        return new Refusal(
                internalName.replace('/', '.') + ": the edit " + change
                        + ", which a running JVM cannot take. Nothing was reloaded; undo that part, or build and start the program anew.");
    }

    /** Returns the names of the fields whose constant value is not what it was before this reload. */
    List<String> editedConstants() {
        return previous == null
                ? List.of()
                : source.fields.stream()
                        .filter(field -> field.value != null
                                && previous.fields.stream()
                                        .noneMatch(it -> it.name.equals(field.name) && field.value.equals(it.value)))
                        .map(it -> it.name)
                        .toList();
    }
}
