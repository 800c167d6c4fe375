package io.rtdebug.agent.reload;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;

/**
 * Collects the names of the members that a reload (a hot swap of edited code) adds, removes or declares differently. A
 * source file that uses such a name may compile to different code now, even if the file itself is unchanged.
 */
final class ChangedNames {
    /** The names of the changed members. A constructor is listed under the simple name of its class. */
    final Set<String> members = new HashSet<>();

    /**
     * The names of the changed compile-time constants. The compiler inlines a constant, so its uses cannot be found in
     * class files.
     */
    final Set<String> constants = new HashSet<>();

    /** The internal names of the classes that declare the changed members. */
    final Set<String> owners = new HashSet<>();

    /**
     * Records the members that differ between two versions of a class. Private members are left out, as all the code
     * that uses them is in the same file.
     */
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

    /** Returns a map from a text that describes each member's declaration to that member's name. */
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
