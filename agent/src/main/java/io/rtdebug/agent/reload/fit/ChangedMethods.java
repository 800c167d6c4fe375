package io.rtdebug.agent.reload.fit;

import io.rtdebug.agent.reload.match.Body;
import io.rtdebug.console.reload.EditedClass;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Finds out whether some code calls, directly or indirectly, a method that the current reload (a hot swap of edited
 * code) changes. Calls are followed only through the classes that take part in the reload.
 */
final class ChangedMethods {
    private final Map<String, MethodNode> methods = new HashMap<>();
    private final Map<String, String> changed = new HashMap<>();

    ChangedMethods(List<Draft> drafts) {
        for (Draft draft : drafts) {
            ClassNode previous = draft.previous;
            boolean usesNames = draft.usesNames();
            for (MethodNode method : draft.source.methods) {
                String id = draft.name() + "." + method.name + method.desc;
                MethodNode before = previous == null || draft.isCarried
                        ? null
                        : EditedClass.method(previous, method.name, method.desc);
                methods.put(id, method);
                if (before != null && !text(draft, before, usesNames).equals(text(draft, method, usesNames))) {
                    changed.put(id, draft.titleOf(method.name));
                }
            }
        }
    }

    private static String text(Draft draft, MethodNode method, boolean usesNames) {
        Body body = new Body(draft.name(), method, usesNames);
        return body.text(body.all());
    }

    /** Returns the display name of the first changed method that the code calls, directly or indirectly, if any. */
    Optional<String> reachedFrom(Stream<AbstractInsnNode> code) {
        List<String> open = new ArrayList<>(callsIn(code));
        Set<String> seen = new HashSet<>();
        for (int i = 0; i < open.size(); i++) {
            MethodNode method = methods.get(open.get(i));
            if (method != null && seen.add(open.get(i))) {
                open.addAll(callsIn(Arrays.stream(method.instructions.toArray())));
            }
        }
        return open.stream().flatMap(it -> Stream.ofNullable(changed.get(it))).findFirst();
    }

    private static List<String> callsIn(Stream<AbstractInsnNode> code) {
        return code.filter(MethodInsnNode.class::isInstance)
                .map(MethodInsnNode.class::cast)
                .map(it -> it.owner + "." + it.name + it.desc)
                .toList();
    }
}
