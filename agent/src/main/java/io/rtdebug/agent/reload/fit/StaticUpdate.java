package io.rtdebug.agent.reload.fit;

import io.rtdebug.agent.frame.SlotValues;
import io.rtdebug.agent.reload.match.Body;
import io.rtdebug.console.jvm.PrivateAccess;
import io.rtdebug.console.jvm.WeakIdentityMap;
import io.rtdebug.console.reload.AddedField;
import io.rtdebug.console.reload.EditedClass;
import io.rtdebug.console.reload.EditedFields;
import io.rtdebug.console.reload.Edits;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Brings the static fields of one loaded class up to date after an edit. It runs the parts of the static initialiser
 * that assign an added field or an edited {@code static final}. All other static state stays as it is, with a warning
 * if the code that initialised it has changed.
 *
 * <p>A <i>unit</i> is a sequence of the initialiser's statements that can be run alone. Each unit that must run is
 * extracted into a method, called a <i>step</i>.
 */
final class StaticUpdate {
    /**
     * For each class, the fields whose initialisers threw in a reload. The next reload that changes the class evaluates
     * those initialisers again.
     */
    private static final WeakIdentityMap<Class<?>, Set<String>> FAILED = new WeakIdentityMap<>();

    private final Draft draft;
    private final Class<?> type;
    private final ClassNode previous;
    private final Findings findings;

    /** The names of the fields that get new values. */
    private final Set<String> evaluated = new LinkedHashSet<>();

    /** One method for each unit to run, so that a unit that throws does not keep the other units from running. */
    private final List<MethodNode> steps = new ArrayList<>();

    private final List<Set<String>> assignedByStep = new ArrayList<>();
    private final Set<String> failed;
    private boolean hasRun;

    /** @param changes the methods whose code this reload changes */
    StaticUpdate(Draft draft, ChangedMethods changes, Findings findings) {
        this.draft = draft;
        this.findings = findings;
        type = Objects.requireNonNull(draft.type);
        previous = Objects.requireNonNull(draft.previous);
        failed = Objects.requireNonNullElse(FAILED.get(type), Set.of());

        boolean willRunByItself = !draft.isInitialised()
                && !isBeingInitialised()
                && EditedClass.method(draft.edited.loaded(), "<clinit>", "()V") != null;
        if (!willRunByItself) {
            boolean usesNames = draft.usesNames();
            plan(unitsOf(previous, usesNames), unitsOf(draft.source, usesNames), changes);
        }
    }

    private boolean isBeingInitialised() {
        return Thread.getAllStackTraces().values().stream()
                .flatMap(Arrays::stream)
                .anyMatch(it -> it.getMethodName().equals("<clinit>")
                        && it.getClassName().equals(type.getName()));
    }

    private static Units unitsOf(ClassNode form, boolean usesNames) {
        MethodNode initialiser = EditedClass.method(form, "<clinit>", "()V");
        if (initialiser == null) {
            initialiser = new MethodNode(Opcodes.ACC_STATIC, "<clinit>", "()V", null, null);
            initialiser.visitInsn(Opcodes.RETURN);
        }
        return new Units(form.name, initialiser, usesNames);
    }

    private void plan(Units before, Units now, ChangedMethods changes) {
        List<Body.Range> gone = new ArrayList<>(before.all());
        statics().filter(this::isNew).forEach(it -> evaluated.add(it.name));
        for (Body.Range unit : now.all()) {
            String text = now.body().text(unit);
            Optional<Body.Range> same = gone.stream()
                    .filter(it -> before.body().text(it).equals(text))
                    .findFirst();
            same.ifPresent(gone::remove);

            Set<String> assigned = now.fields(unit, Opcodes.PUTSTATIC);
            boolean usesEvaluated = !Collections.disjoint(evaluated, now.fields(unit, Opcodes.GETSTATIC))
                    || !Collections.disjoint(evaluated, assigned);
            boolean isWanted = usesEvaluated || (same.isEmpty() && !assigned.isEmpty());
            if ((isWanted && assigned.stream().allMatch(this::mayBeEvaluated)) || !draft.isInitialised()) {
                warnOfMutableInputs(assigned, now.fields(unit, Opcodes.GETSTATIC));
                evaluated.addAll(assigned);
                assignedByStep.add(assigned);
                steps.add(now.extract("static$" + steps.size(), unit));
            } else if (isWanted || same.isEmpty()) {
                warnOfUnit(assigned, "has changed");
            } else {
                changes.reachedFrom(now.body().in(unit)).ifPresent(it -> warnOfUnit(assigned, "ran the old " + it));
            }
        }

        // Warn of the units that the edit removed or changed, except those that read a field which is evaluated again:
        // such a unit only filled the field's old object, which has been replaced.
        gone.stream()
                .filter(it -> Collections.disjoint(evaluated, before.fields(it, Opcodes.GETSTATIC)))
                .map(it -> before.fields(it, Opcodes.PUTSTATIC))
                .filter(it -> it.isEmpty()
                        || statics()
                                .anyMatch(field -> it.contains(field.name)
                                        && field.value == null
                                        && !evaluated.contains(field.name)))
                .forEach(it -> warnOfUnit(it, "has changed"));
    }

    private void warnOfMutableInputs(Set<String> assigned, Set<String> read) {
        statics()
                .filter(it -> read.contains(it.name)
                        && !Modifier.isFinal(it.access)
                        && !evaluated.contains(it.name)
                        && draft.isInitialised())
                .forEach(input -> assigned.forEach(it -> findings.warn(draft.title() + "." + it
                        + " is made from the value that " + input.name + " has now, not at the start")));
    }

    private void warnOfUnit(Set<String> assigned, String why) {
        if (assigned.isEmpty()) {
            findings.warn("a static block of " + draft.title() + " " + why + ", and did not run again");
        }
        assigned.stream()
                .filter(it -> !it.contains("$"))
                .forEach(it ->
                        findings.warn(draft.title() + "." + it + " keeps its value, though its initialiser " + why));
    }

    private @Nullable Field slotOf(FieldNode field) {
        return EditedFields.loaded(type, draft.edited.slotName(field), field.desc);
    }

    private Stream<FieldNode> statics() {
        return draft.source.fields.stream().filter(it -> Modifier.isStatic(it.access));
    }

    private boolean isNew(FieldNode field) {
        return failed.contains(field.name) || !EditedClass.declares(previous, field);
    }

    // Enum constants are never evaluated again: other objects refer to them, and the JDK caches them.
    private boolean mayBeEvaluated(String name) {
        return statics()
                .anyMatch(it -> it.name.equals(name)
                        && (isNew(it)
                                || (Modifier.isFinal(it.access)
                                        && (it.access & (Opcodes.ACC_ENUM | Opcodes.ACC_SYNTHETIC)) == 0)));
    }

    List<MethodNode> helpers() {
        return steps;
    }

    Draft draft() {
        return draft;
    }

    /**
     * Returns the names of the fields that get new values although the JVM loaded them as final. The JIT may have built
     * their old values into compiled code.
     */
    Set<String> changedFinals() {
        return statics()
                .filter(it -> evaluated.contains(it.name) || hasNewConstant(it))
                .filter(it -> !draft.edited.isAdded(it) && draft.isInitialised())
                .map(it -> it.name)
                .collect(Collectors.toSet());
    }

    private boolean hasNewConstant(FieldNode field) {
        FieldNode before = EditedClass.field(previous, field.name, field.desc);
        return field.value != null && (before == null || !field.value.equals(before.value));
    }

    /** Returns whether any step uses a field or method of the named class. */
    boolean uses(String internalName) {
        return steps.stream()
                .flatMap(it -> Arrays.stream(it.instructions.toArray()))
                .anyMatch(it -> internalName.equals(ownerOf(it)));
    }

    private static @Nullable String ownerOf(AbstractInsnNode instruction) {
        if (instruction instanceof InvokeDynamicInsnNode dynamic
                && dynamic.bsm.getName().equals(Edits.BOOTSTRAP)) {
            return (String) dynamic.bsmArgs[1];
        }
        return instruction instanceof FieldInsnNode field
                ? field.owner
                : instruction instanceof MethodInsnNode call ? call.owner : null;
    }

    /**
     * Sets up the static fields whose values are kept outside the class. Call this before the new code can run: any
     * code that reads a new field before the steps have run will then cause the steps to run.
     */
    void prepare() throws ReflectiveOperationException {
        MethodHandle runner = MethodHandles.dropArguments(
                MethodHandles.lookup().bind(this, "run", MethodType.methodType(void.class)), 0, Object.class);
        for (FieldNode field : statics().filter(it -> draft.edited.isAdded(it)).toList()) {
            Field loaded = slotOf(field);
            boolean wasAdded = draft.editedBefore != null && draft.editedBefore.isAdded(field);
            if (isNew(field)) {
                AddedField.of(type, field).reset(runner);
            } else if (!wasAdded && loaded != null && draft.isInitialised()) {
                AddedField.of(type, field).set(null, PrivateAccess.read(loaded, null));
            }
            if (field.value != null) {
                AddedField.of(type, field).set(null, SlotValues.fromSlot(field.desc, field.value));
            }
        }
    }

    /** Updates the constants and runs the steps. Only the first call does anything. */
    synchronized void run() {
        if (hasRun) {
            return;
        }
        hasRun = true;
        FAILED.remove(type);

        LostContents lost = new LostContents(
                type,
                draft.isInitialised()
                        ? statics()
                                .filter(it -> evaluated.contains(it.name) && !isNew(it))
                                .map(it -> it.name)
                                .toList()
                        : List.of());
        statics().filter(it -> !draft.edited.isAdded(it)).forEach(this::updateLoaded);
        runSteps();
        lost.find()
                .forEach(it -> findings.warn(draft.title() + "." + it
                        + " is a new object, without what the program had put into the old one"));
    }

    private void runSteps() {
        for (int i = 0; i < steps.size(); i++) {
            try {
                Companions.giveHome(draft, steps.get(i))
                        .find(draft.loader, MethodType.methodType(void.class))
                        .invoke();
            } catch (Throwable thrown) {
                Set<String> assigned = assignedByStep.get(i);
                FAILED.computeIfAbsent(type, ConcurrentHashMap::newKeySet).addAll(assigned);
                findings.warn((assigned.isEmpty()
                                ? "a static block of " + draft.title()
                                : "the initialiser of " + draft.title() + "." + String.join(", ", assigned))
                        + " threw " + thrown + ", so it is not up to date; mend it in that file, and reload again");
            }
        }
    }

    private void updateLoaded(FieldNode field) {
        Field loaded = slotOf(field);
        try {
            if (loaded != null && (hasNewConstant(field) || (isNew(field) && draft.isInitialised()))) {
                Object constant = field.value instanceof String text ? text.intern() : field.value;
                PrivateAccess.writeStatic(
                        loaded,
                        constant == null ? AddedField.zeroOf(field.desc) : SlotValues.fromSlot(field.desc, constant));
            }
        } catch (Throwable e) {
            findings.warn(
                    draft.title() + "." + field.name + " keeps its value, as the JVM would not let it be set: " + e);
        }
    }

    /** Returns the display names of the fields that got new values, apart from compile-time constants. */
    List<String> evaluatedNames() {
        return assignedByStep.stream()
                .flatMap(Set::stream)
                .filter(it -> !it.contains("$"))
                .distinct()
                .map(it -> draft.title() + "." + it)
                .toList();
    }
}
