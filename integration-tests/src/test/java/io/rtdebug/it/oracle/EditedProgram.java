package io.rtdebug.it.oracle;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A small program that is generated from a random seed and then edited at random. It is a chain of classes under an
 * interface, with methods that override and call each other, fields, constructors, lambdas and anonymous classes. The
 * generated {@code Work.run} describes the program's behaviour, also for objects that were created before any edit.
 */
final class EditedProgram {
    private static final int METHODS = 4;
    private static final List<String> HELPER_MODIFIERS =
            List.of("private", "private static", "synchronized", "static synchronized", "protected");

    private final Random random;
    private final List<Type> types = new ArrayList<>();

    /** The names of the overridable methods. Each {@link Type} refers to a method by its index in this array. */
    private final String[] names = new String[METHODS];

    private final int[] arities = new int[METHODS];
    private final List<Action> actions = new ArrayList<>();
    private int serial;

    private static final class Type {
        final String name;
        final @Nullable Type parent;

        /** Maps the index of each method that this type declares to the constant in the method's body. */
        final Map<Integer, Integer> methods = new TreeMap<>();

        /** Maps the name of each helper method to its modifiers. */
        final Map<String, String> helpers = new LinkedHashMap<>();

        final List<String> fields = new ArrayList<>();
        int constructorArity;
        int constant = 1;
        int table = 1;

        Type(String name, @Nullable Type parent) {
            this.name = name;
            this.parent = parent;
        }

        boolean has(int method) {
            return methods.containsKey(method) || (parent != null && parent.has(method));
        }
    }

    /**
     * A lambda or anonymous object that the program keeps in a map. An action with a different key is a different
     * action, so after a change of key the old object is no longer called.
     */
    private record Action(String key, boolean isLambda, String captures, int constant) {}

    EditedProgram(long seed) {
        random = new Random(seed);
        Arrays.setAll(names, i -> "m" + serial++);
        for (String name : List.of("I", "A", "B", "C")) {
            types.add(new Type(name, types.isEmpty() ? null : types.get(types.size() - 1)));
        }
        IntStream.range(0, 30).forEach(i -> edit());
        types.subList(4, types.size()).clear();
    }

    private <T> T any(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    /** Makes one random edit, and returns a description of it. */
    String edit() {
        Type type = any(types);
        Type ofAClass = any(types.subList(1, types.size()));
        int method = random.nextInt(METHODS);
        return switch (random.nextInt(14)) {
            case 0, 1, 2 -> "write " + type.name + "." + names[method] + " over " + type.methods.put(method, ++serial);
            case 3, 4 -> "remove " + type.name + "." + names[method] + " " + type.methods.remove(method);
            case 5 -> "rename " + names[method] + " to " + (names[method] = "m" + ++serial);
            case 6 -> "give " + names[method] + " parameters: " + (arities[method] = random.nextInt(3));
            case 7 -> "give " + ofAClass.name + "() parameters: " + (ofAClass.constructorArity = random.nextInt(3));
            case 8 -> editHelper(ofAClass);
            case 9 -> editField(ofAClass);
            case 10 ->
                "edit the statics of " + ofAClass.name
                        + (random.nextBoolean() ? ++ofAClass.constant : ++ofAClass.table);
            case 11 ->
                "add a subclass of " + ofAClass.name + " "
                        + (types.size() < 7 && types.add(new Type("N" + ++serial, ofAClass)));
            default -> editAction();
        };
    }

    private String editHelper(Type type) {
        String name = "help" + type.name + random.nextInt(3);
        String old = random.nextInt(4) == 0 ? type.helpers.remove(name) : type.helpers.put(name, any(HELPER_MODIFIERS));
        return "change " + name + " from " + old + " to " + type.helpers.get(name);
    }

    private String editField(Type type) {
        boolean removes = !type.fields.isEmpty() && random.nextBoolean();
        return removes
                ? "remove field " + type.fields.remove(0)
                : "add a field to " + type.name + " " + type.fields.add("f" + ++serial);
    }

    private String editAction() {
        String captures = any(List.of("0", "a", "b", "a * 3 + b", "b * 3 + a", "size"));
        int at = actions.isEmpty() ? -1 : random.nextInt(actions.size());
        Action old = at < 0 ? null : actions.get(at);
        int kind = old == null ? 0 : random.nextInt(6);
        switch (kind) {
            case 0, 1 -> actions.add(at + 1, new Action("k" + ++serial, random.nextBoolean(), captures, serial));
            case 2 -> Collections.shuffle(actions, random);
            case 3 -> actions.set(at, new Action(old.key(), old.isLambda(), old.captures(), ++serial));
            case 4 -> actions.set(at, new Action("k" + ++serial, old.isLambda(), captures, serial));
            default -> actions.remove(at);
        }
        return "edit " + kind + " of the actions: " + actions;
    }

    /** Returns the program's source texts, keyed by file name. */
    Map<String, String> files() {
        Map<String, String> files = new TreeMap<>(Map.of("Menu.java", menu(), "Work.java", work()));
        types.forEach(it -> files.put(it.name + ".java", it.parent == null ? interfaceOf(it) : classOf(it)));
        return files;
    }

    private String interfaceOf(Type type) {
        return "interface I {\n" + each(type.methods.keySet(), it -> "default " + method(type, it, "")) + "}\n";
    }

    private String classOf(Type type) {
        boolean isRoot = type.parent.parent == null;
        String helpers = each(type.helpers.keySet(), it -> " + " + it + "()");
        return """
                import java.util.*;
                class %1$s %2$s {
                    static final int CONSTANT = %3$d;
                    static final List<Integer> TABLE = List.of(%4$d);
                    final long born;
                %5$s
                    %1$s(%6$s) {
                        super(%7$s);
                        born = 1%8$s;
                    }
                %9$s%10$s}
                """.formatted(
                type.name,
                isRoot ? "implements I" : "extends " + type.parent.name,
                type.constant,
                type.table,
                each(type.fields, it -> "private String " + it + " = \"" + it + "\".toUpperCase();\n"),
                parameters(type.constructorArity),
                isRoot ? "" : arguments(type.parent.constructorArity),
                sum(type.constructorArity),
                each(
                        type.methods.keySet(),
                        it -> "public " + method(type, it, helpers + each(type.fields, field -> " + " + field))),
                each(
                        type.helpers.entrySet(),
                        it -> it.getValue() + " String " + it.getKey() + "() { return \"" + it.getValue()
                                + "\" + TABLE + Thread.holdsLock("
                                + (it.getValue().contains("static") ? type.name + ".class" : "this") + "); }\n"));
    }

    /**
     * Generates the source of the overridable method with index {@code number}. Its body calls the method that it
     * overrides, if any. Through a lambda, it also calls the method with index {@code number - 1}, if the type has that
     * method.
     */
    private String method(Type type, int number, String more) {
        boolean isRoot = type.parent != null && type.parent.parent == null;
        String overridden = type.parent != null && type.parent.has(number)
                ? " + " + (isRoot ? "I." : "") + "super." + call(number)
                : "";
        String lower = number > 0 && type.has(number - 1)
                ? " + java.util.Optional.of(1).map(it -> " + call(number - 1) + ".length()).get()"
                : "";
        return "String %s(%s) {\n    return \"%s%d\"%s + A.CONSTANT%s%s%s;\n}\n"
                .formatted(
                        names[number],
                        parameters(arities[number]),
                        type.name,
                        type.methods.get(number),
                        sum(arities[number]),
                        more,
                        overridden,
                        lower);
    }

    private String call(int method) {
        return names[method] + "(" + arguments(arities[method]) + ")";
    }

    private String menu() {
        return """
                import java.util.*;
                import java.util.function.*;
                class Menu {
                    private int size = 5;
                    Map<String, IntSupplier> actions(int a, int b) {
                        Map<String, IntSupplier> actions = new TreeMap<>();
                %s        return actions;
                    }
                }
                """.formatted(each(
                actions,
                it -> "actions.put(\"%s\", %s);\n"
                        .formatted(
                                it.key(),
                                (it.isLambda()
                                                ? "() -> %s + %d"
                                                : "new IntSupplier() { public int getAsInt() { return %s + %d; } }")
                                        .formatted(it.captures(), it.constant() * 100))));
    }

    private String work() {
        String calls = each(
                types,
                type -> each(
                        IntStream.range(0, METHODS).filter(type::has).boxed().toList(),
                        it -> "if (object instanceof %s typed) { out.add(typed.%s); }\n"
                                .formatted(type.name, call(it))));
        return """
                import java.util.*;
                import java.util.function.*;
                public class Work {
                    public static Object[] make() {
                        return new Object[] {new Menu().actions(1, 2)%s};
                    }
                    @SuppressWarnings("unchecked")
                    public static String run(Object[] old, Set<String> oldKeys) {
                        List<Object> out = new ArrayList<>();
                        Object[] made = make();
                        for (Object[] objects : List.of(Arrays.copyOf(old, 4), made)) {
                            for (Object object : objects) {
                %s            }
                        }
                %s        ((Map<String, IntSupplier>) made[0]).forEach((key, action) -> out.add(key + action.getAsInt()
                                + (oldKeys.contains(key) ? "=" + ((Map<String, IntSupplier>) old[0]).get(key).getAsInt() : "")));
                        return out.toString();
                    }
                }
                """.formatted(
                        each(
                                types.subList(1, types.size()),
                                it -> ", new " + it.name + "(" + arguments(it.constructorArity) + ")"),
                        calls,
                        each(
                                types.subList(1, types.size()),
                                it ->
                                        "out.add(((%1$s) made[%2$d]).born + \" \" + ((A) made[%2$d]).born + %1$s.TABLE + %1$s.CONSTANT);\n"
                                                .formatted(it.name, types.indexOf(it))));
    }

    Set<String> actionKeys() {
        return actions.stream().map(Action::key).collect(Collectors.toSet());
    }

    private static <T> String each(Collection<T> items, Function<T, String> text) {
        return items.stream().map(text).collect(Collectors.joining());
    }

    private static String parameters(int arity) {
        return String.join(", ", List.of("long p0", "int p1").subList(0, arity));
    }

    private static String arguments(int arity) {
        return String.join(", ", List.of("20L", "300").subList(0, arity));
    }

    private static String sum(int arity) {
        return each(List.of("p0", "p1").subList(0, arity), it -> " + " + it);
    }
}
