package io.rtdebug.agent.reload.fit;

import io.rtdebug.agent.classes.ClassLookup;
import io.rtdebug.console.reload.EditedClass;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Decides where each member of a reloaded class goes, since a loaded class cannot gain members. A <i>slot</i> is a
 * method or field that the loaded class really has. A method that fits no slot goes into a <i>companion</i>, a helper
 * class beside the original, and a field that fits no slot has its values kept outside the class. A <i>forwarder</i> is
 * a slot that only passes each call on to the right code.
 */
final class Placement {
    private final Drafts drafts;
    private final Findings findings;
    private final SuperCalls superCalls;

    Placement(Drafts drafts, Findings findings) {
        this.drafts = drafts;
        this.findings = findings;
        superCalls = new SuperCalls(drafts);
    }

    void placeAll() {
        for (Draft draft : drafts.supersFirst()) {
            if (!draft.isLoaded()) {
                chooseLoadedForm(draft);
            }
            draft.source.fields.stream()
                    .filter(it -> !fitsSlot(it, slotOf(it, draft.edited)))
                    .forEach(it -> draft.edited.addedFields().add(EditedClass.key(it)));
            draft.source.methods.stream()
                    .filter(it -> it.instructions.size() > 0 && !it.name.equals("<clinit>"))
                    .filter(it -> !fitsSlot(it, EditedClass.method(draft.edited.loaded(), it.name, it.desc)))
                    .forEach(it -> Companions.giveHome(draft, it));
        }
        // The loop's body may add more drafts to the list, so an iterator cannot be used.
        for (int i = 0; i < drafts.all().size(); i++) {
            Draft draft = drafts.all().get(i);
            draft.source.methods.stream()
                    .filter(it -> EditedClass.isOverridable(it.access) && !it.name.startsWith("<"))
                    .forEach(it -> makeReachable(draft, it));
            superCalls.prepareBlanks(draft);
        }
        List.copyOf(drafts.all()).forEach(this::markCloneMethods);
    }

    private void markCloneMethods(Draft draft) {
        if (draft.source.fields.stream().anyMatch(it -> !Modifier.isStatic(it.access) && draft.edited.isAdded(it))) {
            draft.clonesAddedFields = true;
            drafts.above(draft).stream()
                    .filter(it -> EditedClass.declaresClone(it.source()) && !drafts.isJdk(draft.loader, it.name()))
                    .forEach(it -> drafts.carry(draft.loader, it.name()).clonesAddedFields = true);
        }
    }

    /**
     * Returns the slot for a field. Returns null if there is none, or if the slot with the field's name now holds the
     * values of a renamed field.
     */
    private static @Nullable FieldNode slotOf(FieldNode field, EditedClass edited) {
        boolean isTaken = edited.renamedFields().containsValue(field.name)
                && !edited.renamedFields().containsKey(EditedClass.key(field));
        return isTaken ? null : EditedClass.field(edited.loaded(), edited.slotName(field), field.desc);
    }

    // The JIT treats a static final field as a constant, so a field that is no longer final cannot use such a slot.
    private static boolean fitsSlot(FieldNode field, @Nullable FieldNode slot) {
        return slot != null
                && Modifier.isStatic(field.access) == Modifier.isStatic(slot.access)
                && !(Modifier.isStatic(slot.access) && Modifier.isFinal(slot.access & ~field.access));
    }

    private static boolean fitsSlot(MethodNode method, @Nullable MethodNode slot) {
        return slot != null
                && ((method.access ^ slot.access)
                                & (Opcodes.ACC_STATIC | Opcodes.ACC_SYNCHRONIZED | Opcodes.ACC_ABSTRACT))
                        == 0;
    }

    /**
     * Chooses the methods with which a class that is not loaded yet will be defined. These are the methods that it was
     * compiled with, except where the class's loaded supertypes forbid a method or require an extra one.
     */
    private void chooseLoadedForm(Draft draft) {
        List<MethodNode> slots = draft.edited.loaded().methods;
        List<EditedClass> above = drafts.above(draft);
        slots.removeIf(it -> EditedClass.isOverridable(it.access)
                && above.stream()
                        .map(type -> EditedClass.access(type.loaded(), it.name, it.desc))
                        .anyMatch(access -> EditedClass.isOverridable(access) && Modifier.isFinal(access)));
        if (draft.previous == null && !superCalls.canCallSupers(draft)) {
            slots.removeIf(it -> it.name.equals("<init>"));
        }

        // Add slots for inherited abstract methods that a reload has changed or removed. Callers that were compiled
        // earlier still call those methods, and would find no implementation.
        for (EditedClass type : Modifier.isInterface(draft.source.access) ? List.<EditedClass>of() : above) {
            for (MethodNode method : type.loaded().methods) {
                if (Modifier.isAbstract(method.access) && !hasCode(draft, method) && isEditedIn(above, method)) {
                    slots.add(new MethodNode(
                            Opcodes.ACC_PUBLIC | Opcodes.ACC_SYNTHETIC, method.name, method.desc, null, null));
                }
            }
        }
    }

    private boolean hasCode(Draft draft, MethodNode method) {
        return EditedClass.method(draft.edited.loaded(), method.name, method.desc) != null
                || drafts.above(draft).stream()
                        .filter(it -> !Modifier.isInterface(it.loaded().access))
                        .map(it -> EditedClass.access(it.loaded(), method.name, method.desc))
                        .filter(EditedClass::isOverridable)
                        .limit(1)
                        .anyMatch(it -> !Modifier.isAbstract(it));
    }

    private static boolean isEditedIn(List<EditedClass> above, MethodNode method) {
        return above.stream().anyMatch(it -> !it.isPlain(method.name, method.desc));
    }

    /**
     * Makes virtual calls reach a method that has no overriding slot of its own. To do so, it turns the inherited slots
     * that the JVM would select instead into forwarders.
     */
    private void makeReachable(Draft draft, MethodNode method) {
        if (Modifier.isAbstract(method.access)
                || EditedClass.isOverridable(EditedClass.access(draft.edited.loaded(), method.name, method.desc))) {
            return;
        }

        List<Class<?>> subtypes = drafts.subtypes(draft.type);
        Stream<EditedClass> besideSubtypes = subtypes.stream()
                .filter(it ->
                        !draft.isCarried && it.getInterfaces().length > 0 && !Modifier.isInterface(draft.source.access))
                .flatMap(it -> drafts.hierarchy(it.getClassLoader(), Type.getInternalName(it)).stream())
                .filter(it -> Modifier.isInterface(it.loaded().access) && drafts.find(draft.loader, it.name()) != null);
        List<EditedClass> chosen = Stream.concat(drafts.above(draft).stream(), besideSubtypes)
                .filter(it -> isOverriddenBy(it, method, draft))
                .toList();
        boolean isInAClass =
                !chosen.isEmpty() && !Modifier.isInterface(chosen.get(0).loaded().access);
        for (EditedClass slot : isInAClass ? chosen.subList(0, 1) : chosen) {
            if (!Modifier.isAbstract(EditedClass.access(slot.loaded(), method.name, method.desc))) {
                forward(slot, method, draft, subtypes);
            }
        }
    }

    private static boolean isOverriddenBy(EditedClass type, MethodNode method, Draft draft) {
        int access = EditedClass.access(type.loaded(), method.name, method.desc);
        return EditedClass.isOverridable(access)
                && ((access & (Opcodes.ACC_PUBLIC | Opcodes.ACC_PROTECTED)) != 0
                        || Drafts.sharePackage(type.name(), draft.name()));
    }

    private void forward(EditedClass slot, MethodNode method, Draft overrider, List<Class<?>> subtypes) {
        int access = EditedClass.access(slot.loaded(), method.name, method.desc);
        if (drafts.isJdk(overrider.loader, slot.name()) || Modifier.isNative(access)) {
            throw overrider.refuse("overrides " + Draft.title(slot.name()) + "." + method.name
                    + ", whose callers in the JDK could not reach the override");
        }
        if (!overrider.isCarried && Modifier.isSynchronized(access & ~method.access)) {
            findings.warn(overrider.title() + "." + method.name
                    + " runs with the lock of the synchronized method that it overrides");
        }

        Draft above = drafts.carry(overrider.loader, slot.name());
        MethodNode overridden = EditedClass.method(above.source, method.name, method.desc);
        if (overridden != null && overridden.instructions.size() > 0) {
            Companions.giveHome(above, overridden);
        }
        // A forwarder cannot tell a virtual call from a super call made by a class that has no slot for the method. So
        // classes that make such super calls join the reload, which rewrites those calls.
        for (Class<?> other : overrider.isCarried ? List.<Class<?>>of() : drafts.subtypes(above.type)) {
            if (isRelatedTo(other, overrider, subtypes) && callsSuper(other, method)) {
                drafts.carry(other);
            }
        }
    }

    private static boolean isRelatedTo(Class<?> type, Draft overrider, List<Class<?>> subtypes) {
        return (overrider.type != null && type.isAssignableFrom(overrider.type)) || subtypes.contains(type);
    }

    private static boolean callsSuper(Class<?> type, MethodNode method) {
        byte[] bytes = ClassLookup.classFile(type.getClassLoader(), Type.getInternalName(type));
        return bytes != null
                && ClassFiles.read(bytes).methods.stream()
                        .flatMap(it -> Arrays.stream(it.instructions.toArray()))
                        .anyMatch(it -> it instanceof MethodInsnNode call
                                && call.getOpcode() == Opcodes.INVOKESPECIAL
                                && call.name.equals(method.name)
                                && call.desc.equals(method.desc));
    }
}
