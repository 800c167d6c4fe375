package io.rtdebug.agent.reload;

import io.rtdebug.console.model.Refusal;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.commons.ClassRemapper;
import org.objectweb.asm.commons.SimpleRemapper;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Fits a freshly compiled class to the one that is loaded. The JVM lets only code change, so what the compilers made up
 * is given its old names and kept, and any other difference is refused in words.
 */
final class ClassReconciler {
    private final ClassNode old;
    private final ClassNode fresh;

    private ClassReconciler(ClassNode old, ClassNode fresh) {
        this.old = old;
        this.fresh = fresh;
    }

    /** @param companion takes the lambdas that the loaded class has no method for */
    static ClassNode fit(ClassNode old, ClassNode fresh, CompanionClass companion) {
        Map<String, String> lambdas = new ClassReconciler(old, fresh).placeLambdas(companion);
        ClassNode renamed = new ClassNode();
        fresh.accept(new ClassRemapper(renamed, new SimpleRemapper(Opcodes.ASM9, lambdas)));
        new ClassReconciler(old, renamed).fitMembers();
        companion.link(lambdas);
        return renamed;
    }

    // A lambda object that exists already must go on running the same lambda, whatever number that has now. Where
    // there is no telling which that is, it keeps its old code. Gives the old names of those that stay.
    private Map<String, String> placeLambdas(CompanionClass companion) {
        Map<String, String> names = new HashMap<>();
        List<MethodNode> added = new ArrayList<>();
        Map<String, List<MethodNode>> before = lambdasByPlace(old);
        lambdasByPlace(fresh).forEach((place, now) -> {
            List<MethodNode> known = before.getOrDefault(place, List.of());
            if (now.size() != known.size()) {
                added.addAll(now);
                return;
            }
            for (int i = 0; i < now.size(); i++) {
                names.put(fresh.name + "." + now.get(i).name + now.get(i).desc, known.get(i).name);
            }
        });
        if (added.stream().anyMatch(this::isSerializable)) {
            throw refuse("adds, removes or changes the captures of a serializable lambda");
        }
        companion.adopt(fresh, added);
        return names;
    }

    private boolean isSerializable(MethodNode lambda) {
        return fresh.methods.stream()
                .filter(it -> it.name.equals("$deserializeLambda$"))
                .flatMap(it -> Arrays.stream(it.instructions.toArray()))
                .anyMatch(it -> it instanceof LdcInsnNode constant && lambda.name.equals(constant.cst));
    }

    /** By the method that they are written in and their descriptor, in the order in which that method makes them. */
    private static Map<String, List<MethodNode>> lambdasByPlace(ClassNode type) {
        Map<String, List<MethodNode>> places = new LinkedHashMap<>();
        type.methods.stream()
                .filter(it -> (it.access & Opcodes.ACC_SYNTHETIC) == 0)
                .forEach(it -> collect(type, it, it.name + it.desc, places));
        return places;
    }

    private static void collect(ClassNode type, MethodNode maker, String host, Map<String, List<MethodNode>> places) {
        for (AbstractInsnNode instruction : maker.instructions) {
            if (instruction instanceof InvokeDynamicInsnNode dynamic
                    && dynamic.bsmArgs.length > 1
                    && dynamic.bsmArgs[1] instanceof Handle body
                    && body.getOwner().equals(type.name)) {
                MethodNode lambda = find(type.methods, body.getName(), body.getDesc());
                if (lambda != null
                        && lambda.name.startsWith("lambda$")
                        && places.values().stream().noneMatch(it -> it.contains(lambda))) {
                    places.computeIfAbsent(
                                    host + lambda.desc + (lambda.access & Opcodes.ACC_STATIC), key -> new ArrayList<>())
                            .add(lambda);
                    collect(type, lambda, host, places);
                }
            }
        }
    }

    private static @Nullable MethodNode find(List<MethodNode> methods, String name, String descriptor) {
        return methods.stream()
                .filter(it -> it.name.equals(name) && it.desc.equals(descriptor))
                .findFirst()
                .orElse(null);
    }

    private void fitMembers() {
        if (!Objects.equals(old.superName, fresh.superName) || !old.interfaces.equals(fresh.interfaces)) {
            throw refuse("changes what the class extends or implements");
        }
        fitFields();
        for (MethodNode method : fresh.methods) {
            MethodNode known = find(old.methods, method.name, method.desc);
            if (known == null) {
                throw refuse("adds the method " + method.name + ", or changes its signature");
            }
            method.access = (known.access & Opcodes.ACC_SYNTHETIC) != 0 ? known.access : method.access;
            if (!method.name.equals("<init>")
                    && ((method.access ^ known.access) & Modifier.methodModifiers() & ~Modifier.STRICT) != 0) {
                throw refuse("changes the modifiers of " + method.name);
            }
            method.parameters = known.parameters;
        }
        for (MethodNode known : old.methods) {
            if (find(fresh.methods, known.name, known.desc) == null) {
                if ((known.access & Opcodes.ACC_SYNTHETIC) == 0 && !known.name.equals("<clinit>")) {
                    throw refuse("removes the method " + known.name);
                }
                fresh.methods.add(known);
            }
        }
        fresh.nestHostClass = old.nestHostClass;
        fresh.nestMembers = old.nestMembers;
        // Compilers differ on whether an anonymous class is final.
        if (old.outerClass != null) {
            fresh.access = old.access;
        }
    }

    private void fitFields() {
        Function<FieldNode, String> key = field -> field.name + field.desc;
        Set<String> before = old.fields.stream().map(key).collect(Collectors.toSet());
        Map<String, FieldNode> now = fresh.fields.stream().collect(Collectors.toMap(key, field -> field));
        for (FieldNode field : fresh.fields) {
            if (!before.contains(key.apply(field))) {
                throw refuse(
                        field.name.startsWith("val$")
                                ? "captures another variable, " + field.name.substring("val$".length())
                                : "adds the field " + field.name + ", or changes its type");
            }
        }
        // The constants keep their ordinals, which newer compilers switch on directly.
        if (!constants(old).equals(constants(fresh))) {
            throw refuse("changes the enum's constants, or their order");
        }
        fresh.fields = new ArrayList<>();
        for (FieldNode known : old.fields) {
            if (!now.containsKey(key.apply(known)) && (known.access & Opcodes.ACC_SYNTHETIC) == 0) {
                throw refuse("removes the field " + known.name);
            }
            fresh.fields.add((known.access & Opcodes.ACC_SYNTHETIC) != 0 ? known : now.get(key.apply(known)));
        }
    }

    private static List<String> constants(ClassNode type) {
        return type.fields.stream()
                .filter(it -> (it.access & Opcodes.ACC_ENUM) != 0)
                .map(it -> it.name)
                .toList();
    }

    private Refusal refuse(String change) {
        return Reloader.cannotTake(fresh.name, change);
    }
}
