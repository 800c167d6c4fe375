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

/** One class of a reload. */
public final class Draft {
    final ClassLoader loader;
    final @Nullable ProtectionDomain domain;

    /** Null if it is not loaded yet, and so can be defined in its source form. */
    final @Nullable Class<?> type;

    /** The source form that it had, with code, and with any renamed fields under their new names; null for a new class. */
    final @Nullable ClassNode previous;

    /** The source form with its code, to look at. */
    final ClassNode source;

    final EditedClass edited;
    final @Nullable EditedClass editedBefore;
    final boolean isCarried;

    /** Whether its source form is another than before. */
    final boolean differs;

    /** The descriptors of the constructors that must take a blank call. */
    final Set<String> blanks = new HashSet<>();

    /** Whether its {@code super.clone()} may be called for an object that has added fields. */
    boolean clonesAddedFields;

    /** The text that it was compiled from, if that is known. */
    @Nullable
    String text;

    /** @param running the code that the loaded class has; null if it is not loaded */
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

    /** As the user knows it. */
    String title() {
        return title(name());
    }

    /** One of its members, as the user knows it. */
    String titleOf(String member) {
        return member.equals("<init>") ? "constructor of " + title() : title() + "." + member;
    }

    /** Whether both its source forms have the names of their locals. */
    boolean usesNames() {
        return previous != null && Body.haveNames(List.of(previous)) && Body.haveNames(List.of(source));
    }

    static String title(String internalName) {
        return internalName.substring(internalName.lastIndexOf('/') + 1).replaceAll("\\$(?!\\d)", ".");
    }

    /** Whether its loaded form was settled by an earlier version. */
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
}
