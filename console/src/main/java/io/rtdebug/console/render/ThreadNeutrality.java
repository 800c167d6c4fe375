package io.rtdebug.console.render;

import io.rtdebug.console.source.SourceRoots;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Tells whether a {@code toString} is sure to give the same text on any thread. That holds if all it does is read and
 * write fields, call such methods of the same object, and make text of numbers and strings.
 */
final class ThreadNeutrality {
    private static final String PLAIN_TYPES =
            "java/lang/(String|Integer|Long|Short|Byte|Double|Float|Boolean|Character)|java/math/\\w+|java/time/\\w+|java/util/UUID";
    private static final Pattern PLAIN_OWNERS = Pattern.compile(PLAIN_TYPES
            + "|java/lang/(StringBuilder|Math)|java/io/PrintStream|java/util/concurrent/atomic/Atomic(Integer|Long)");
    private static final Pattern PLAIN_PARAMETERS =
            Pattern.compile("\\((?:[ZBCSIJFD]|L(?:" + PLAIN_TYPES + ");)*\\).*");

    private static final ClassValue<Boolean> NEUTRAL = new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
            return type.getName().replace('.', '/').matches(PLAIN_TYPES + "|java/lang/StringBuilder")
                    || isNeutral(type, "toString", "()Ljava/lang/String;", new HashSet<>());
        }
    };

    private ThreadNeutrality() {}

    static boolean hasNeutralText(Class<?> type) {
        return NEUTRAL.get(type);
    }

    private static boolean isNeutral(Class<?> type, String name, String descriptor, Set<String> seen) {
        if (!seen.add(name + descriptor)) {
            return true;
        }
        for (Class<?> owner = type; owner != null && !SourceRoots.isJdk(owner); owner = owner.getSuperclass()) {
            ClassNode code = read(owner);
            if (code == null) {
                return false;
            }
            for (MethodNode method : code.methods) {
                if (method.name.equals(name) && method.desc.equals(descriptor)) {
                    return method.instructions.size() > 0
                            && Arrays.stream(method.instructions.toArray()).allMatch(it -> isNeutral(type, it, seen));
                }
            }
        }
        return false;
    }

    private static boolean isNeutral(Class<?> type, AbstractInsnNode instruction, Set<String> seen) {
        if (instruction instanceof InvokeDynamicInsnNode concatenation) {
            return concatenation.bsm.getOwner().endsWith("/StringConcatFactory")
                    && PLAIN_PARAMETERS.matcher(concatenation.desc).matches();
        }
        if (!(instruction instanceof MethodInsnNode call)) {
            return true;
        }
        if (PLAIN_OWNERS.matcher(call.owner).matches()) {
            return PLAIN_PARAMETERS.matcher(call.desc).matches();
        }
        return call.getOpcode() != Opcodes.INVOKESPECIAL
                && call.owner.equals(Type.getInternalName(type))
                && isNeutral(type, call.name, call.desc, seen);
    }

    private static @Nullable ClassNode read(Class<?> type) {
        try (InputStream in = type.getClassLoader().getResourceAsStream(Type.getInternalName(type) + ".class")) {
            if (in == null) {
                return null;
            }
            ClassNode code = new ClassNode();
            new ClassReader(in).accept(code, ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);
            return code;
        } catch (IOException | RuntimeException unreadable) {
            return null;
        }
    }
}
