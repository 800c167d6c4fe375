package io.rtdebug.agent.reload;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;

/** The members that a reload adds, removes or declares otherwise. Code that names one may mean something else now. */
final class ChangedNames {
    /** A constructor goes by its class's simple name. */
    final Set<String> members = new HashSet<>();

    /** Their uses leave no trace in a class file. */
    final Set<String> constants = new HashSet<>();

    /** The internal names of the classes that declare them. */
    final Set<String> owners = new HashSet<>();

    /** Private members are left out, as all their users are in the same file. */
    void compare(ClassNode before, ClassNode now) {
        Map<String, String> one = declarations(before);
        Map<String, String> other = declarations(now);
        Stream.concat(one.entrySet().stream(), other.entrySet().stream())
                .filter(it -> !one.containsKey(it.getKey()) || !other.containsKey(it.getKey()))
                .forEach(it -> {
                    members.add(it.getValue());
                    owners.add(now.name);
                });
        Stream.concat(before.fields.stream(), now.fields.stream())
                .filter(it -> it.value != null && members.contains(it.name))
                .forEach(it -> constants.add(it.name));
    }

    /** Each declaration as text, with its name. */
    private static Map<String, String> declarations(ClassNode type) {
        String simpleName = type.name.replaceFirst(".*[/$]", "");
        IntPredicate isSeen = access -> (access & (Opcodes.ACC_PRIVATE | Opcodes.ACC_SYNTHETIC)) == 0;
        Map<String, String> names = new HashMap<>();
        type.fields.stream()
                .filter(it -> isSeen.test(it.access))
                .forEach(it ->
                        names.put(it.name + " " + (it.access & 0xFFFF) + it.desc + it.signature + it.value, it.name));
        type.methods.stream()
                .filter(it -> isSeen.test(it.access) && !it.name.equals("<clinit>") && !simpleName.matches("\\d.*"))
                .forEach(it -> names.put(
                        it.name + " " + (it.access & 0xFFFF) + it.desc + it.signature,
                        it.name.equals("<init>") ? simpleName : it.name));
        return names;
    }
}
