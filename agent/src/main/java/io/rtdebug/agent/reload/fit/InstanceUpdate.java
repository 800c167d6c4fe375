package io.rtdebug.agent.reload.fit;

import io.rtdebug.agent.frame.LiveStack;
import io.rtdebug.agent.reload.match.Body;
import io.rtdebug.agent.reload.match.Statements;
import io.rtdebug.console.reload.AddedField;
import io.rtdebug.console.reload.EditedClass;
import io.rtdebug.console.reload.Edits;
import io.rtdebug.console.source.JavaLexer;
import io.rtdebug.console.source.Token;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Arranges for existing objects to run the initialiser of an instance field that a reload adds, when the field is first
 * read. Warns where an object's value may differ from what a fresh start would give it.
 */
final class InstanceUpdate {
    private static final int FRAMES_LOOKED_AT = 32;
    private final Draft draft;
    private final ClassNode previous;
    private final Findings findings;
    private final List<Units> constructors;
    private final List<FieldNode> added = new ArrayList<>();
    private final Map<String, MethodNode> initialisers = new LinkedHashMap<>();

    private record Assignment(Units constructor, Body.Range unit) {
        String text() {
            return constructor.body().text(unit);
        }

        /**
         * Returns the instruction that follows each load of {@code this}. The first load is left out, since it only
         * supplies the object whose field is assigned.
         */
        Stream<AbstractInsnNode> usesOfThis() {
            Body body = constructor.body();
            return unit.indexes()
                    .skip(1)
                    .filter(it -> Statements.slotReadBy(body.at(it)) == 0)
                    .mapToObj(it -> body.at(it + 1));
        }
    }

    InstanceUpdate(Draft draft, Findings findings) {
        this.draft = draft;
        this.findings = findings;
        previous = Objects.requireNonNull(draft.previous);
        List<Units> before = constructorsOf(previous);
        constructors = constructorsOf(draft.source);
        for (FieldNode field : draft.source.fields) {
            if (Modifier.isStatic(field.access)) {
                continue;
            }
            List<Assignment> assignments = assignments(constructors, field);
            Assignment initialiser = initialiser(assignments, field);
            if (!EditedClass.declares(previous, field)) {
                add(field, initialiser, assignments);
            } else if (draft.isInitialised()
                    && initialiser != null
                    && assignments(before, field).stream()
                            .noneMatch(it -> it.text().equals(initialiser.text()))) {
                warn(field, "keeps its value in objects that exist, though its initialiser has changed");
            }
        }
    }

    private List<Units> constructorsOf(ClassNode form) {
        boolean usesNames = draft.usesNames();
        return form.methods.stream()
                .filter(it -> it.name.equals("<init>"))
                .map(it -> new Units(form.name, it, usesNames))
                .toList();
    }

    private static List<Assignment> assignments(List<Units> constructors, FieldNode field) {
        return constructors.stream()
                .flatMap(units -> units.all().stream()
                        .filter(it -> units.fields(it, Opcodes.PUTFIELD).contains(field.name))
                        .map(it -> new Assignment(units, it)))
                .toList();
    }

    /**
     * Returns the assignment that is the field's initialiser, or null if there is none that can run on its own. The
     * compiler copies a field's initialiser into each constructor, ahead of that constructor's own code, so the
     * initialiser is the first of the given assignments.
     */
    private @Nullable Assignment initialiser(List<Assignment> assignments, FieldNode field) {
        if (assignments.isEmpty() || !isDeclaredWithAValue(field)) {
            return null;
        }
        Assignment first = assignments.get(0);
        Body body = first.constructor().body();
        int parameters = Type.getArgumentsAndReturnSizes(body.method().desc) >> 2;
        boolean standsAlone =
                body.in(first.unit()).map(Statements::slotReadBy).noneMatch(slot -> slot > 0 && slot < parameters)
                        && body.in(first.unit()).noneMatch(SuperCalls.in(body.method())::contains);
        return standsAlone ? first : null;
    }

    /**
     * Returns whether the source text seems to declare the field with an initialiser: the field's name follows a type
     * and is followed by {@code =} or {@code [}. Returns true if the source text is not known.
     */
    private boolean isDeclaredWithAValue(FieldNode field) {
        if (draft.text == null) {
            return true;
        }
        List<Token> tokens = JavaLexer.tokens(draft.text);
        return IntStream.range(1, tokens.size() - 1)
                .anyMatch(i -> tokens.get(i).is(field.name)
                        && tokens.get(i + 1).is("=", "[")
                        && ((tokens.get(i - 1).kind() == Token.Kind.WORD
                                        && !tokens.get(i - 1).is("else", "return"))
                                || tokens.get(i - 1).is(">", "]", ",")));
    }

    private void add(FieldNode field, @Nullable Assignment initialiser, List<Assignment> assignments) {
        boolean isKeptOutside = draft.edited.isAdded(field);
        if (isKeptOutside) {
            added.add(field);
        }
        if (isKeptOutside && initialiser != null) {
            initialisers.put(
                    EditedClass.key(field),
                    initialiser.constructor().extract("initialise$" + field.name, initialiser.unit()));
        }
        if (isKeptOutside && assignments.stream().anyMatch(InstanceUpdate::leaksThis)) {
            warn(field, "may refer to its own object, which is then never collected");
        }

        // A class that has not been initialised has no existing objects to warn about.
        if (!draft.isInitialised()) {
            return;
        }
        if (!isKeptOutside) {
            warn(field, "is back; objects that exist have what it held when it was removed, or nothing");
        } else if (initialiser == null && !assignments.isEmpty()) {
            warn(
                    field,
                    "is set only by a constructor, so it is "
                            + AddedField.zeroOf(field.desc.equals("C") ? "I" : field.desc) + " in objects that exist");
        } else if (assignments.stream()
                .anyMatch(it ->
                        !it.text().equals(Objects.requireNonNull(initialiser).text()))) {
            warn(field, "has its initialiser's value in objects that exist, not the one that a constructor gives it");
        } else if (previous.fields.stream().anyMatch(it -> it.name.equals(field.name))) {
            warn(field, "has another type, so objects that exist have lost its value");
        } else if (initialiser != null && readsWhatMayChange(initialiser)) {
            warn(field, "is worked out when it is first read in an object that exists, from that object as it is then");
        } else if (isUsedByAConstructor(field)) {
            warn(field, "has its initialiser's value in objects that exist, without what a constructor does to it");
        }
    }

    /**
     * Returns whether the assignment uses {@code this} for anything other than reading a final primitive or string
     * field.
     */
    private boolean readsWhatMayChange(Assignment assignment) {
        return assignment
                .usesOfThis()
                .anyMatch(next -> !(next instanceof FieldInsnNode read
                        && read.desc.matches(".|Ljava/lang/String;")
                        && Modifier.isFinal(Math.max(0, EditedClass.access(draft.source, read.name, read.desc)))));
    }

    private boolean isUsedByAConstructor(FieldNode field) {
        return field.desc.length() > 1
                && constructors.stream()
                        .anyMatch(units -> units.all().stream()
                                .anyMatch(it -> units.fields(it, Opcodes.GETFIELD)
                                                .contains(field.name)
                                        && units.fields(it, Opcodes.PUTFIELD).isEmpty()));
    }

    /**
     * Returns whether the assignment passes {@code this} to a constructor or a lambda, or stores {@code this} itself in
     * the assigned field.
     */
    private static boolean leaksThis(Assignment assignment) {
        return assignment
                .usesOfThis()
                .anyMatch(next -> next instanceof InvokeDynamicInsnNode
                        || next.getOpcode() == Opcodes.PUTFIELD
                        || (next instanceof MethodInsnNode call && call.name.equals("<init>")));
    }

    private void warn(FieldNode field, String what) {
        String name = field.name.startsWith("this$")
                ? "the outer instance of " + draft.title()
                : draft.title() + "." + field.name;
        findings.warn(name + " " + what);
    }

    /**
     * Returns a handle that runs the field's initialiser, unless the object is still being constructed. An object that
     * is created after the reload must have zero or null in the field until its constructor assigns the field.
     */
    private MethodHandle unlessInConstructor(Class<?> type, EditedClass.Home initialiser)
            throws ReflectiveOperationException {
        MethodHandle setter = initialiser.find(draft.loader, MethodType.methodType(void.class, type));
        MethodHandle test = MethodHandles.lookup()
                .findStatic(InstanceUpdate.class, "isBeingMade", MethodType.methodType(boolean.class, Object.class));
        return MethodHandles.guardWithTest(
                test.asType(MethodType.methodType(boolean.class, type)), MethodHandles.empty(setter.type()), setter);
    }

    static boolean isBeingMade(Object object) {
        Predicate<String> isConstructor = name -> name.equals("<init>") || name.equals(Edits.CONSTRUCTOR);
        // Check the method names first, since reading the locals of stack frames is far more expensive.
        return StackWalker.getInstance()
                        .walk(frames ->
                                frames.limit(FRAMES_LOOKED_AT).anyMatch(it -> isConstructor.test(it.getMethodName())))
                && LiveStack.read(FRAMES_LOOKED_AT).stream()
                        .anyMatch(it -> isConstructor.test(it.methodName())
                                && it.slots().length > 0
                                && it.slots()[0] == object);
    }

    Collection<MethodNode> helpers() {
        return initialisers.values();
    }

    /**
     * Installs the initialisers of the added fields. Call this after the helper classes that hold the initialisers'
     * code have been defined, and before the new code can run.
     */
    void prepare() throws ReflectiveOperationException {
        Class<?> type = Objects.requireNonNull(draft.type);
        for (FieldNode field : added) {
            MethodNode initialiser = initialisers.get(EditedClass.key(field));
            EditedClass.Home home = initialiser == null ? null : Companions.giveHome(draft, initialiser);
            AddedField.of(type, field).reset(home == null ? null : unlessInConstructor(type, home));
        }
    }
}
