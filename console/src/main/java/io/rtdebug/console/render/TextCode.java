package io.rtdebug.console.render;

import io.rtdebug.console.jvm.PrivateAccess;
import io.rtdebug.console.source.SourceRoots;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * What a class's {@code toString} does that could tie it to one thread. This is found by scanning the bytecode of
 * {@code toString} and of the methods that {@code toString} calls.
 *
 * @param asksForItsThread whether the code depends on which thread runs it, as by calling {@code Thread.currentThread}
 * @param statics the static fields that the code reads, any of which may refer to an object that is used as a lock
 */
record TextCode(boolean asksForItsThread, List<Field> statics) {
    private static final int MOST_METHODS = 100;
    private static final Pattern ASKS = Pattern.compile(
            "java/lang/Thread\\.(currentThread|holdsLock|interrupted)|java/lang/(ScopedValue|StackWalker)\\..*|java/lang/foreign/.*"
                    + "|java/util/concurrent/locks/.*\\.(tryLock|is\\w+ByCurrentThread|get\\w*HoldCount)|.*\\.is(Event)?DispatchThread");

    private static final ClassValue<TextCode> BY_CLASS = new ClassValue<>() {
        @Override
        protected TextCode computeValue(Class<?> type) {
            return SourceRoots.isJdk(type) ? new TextCode(false, List.of()) : scan(type);
        }
    };

    private record Call(Class<?> owner, String name, String descriptor) {}

    static TextCode of(Class<?> type) {
        return BY_CLASS.get(type);
    }

    private static TextCode scan(Class<?> type) {
        List<Call> calls = new ArrayList<>(List.of(new Call(type, "toString", "()Ljava/lang/String;")));
        Map<Class<?>, ClassNode> files = new HashMap<>();
        List<Field> statics = new ArrayList<>();
        for (int next = 0; next < Math.min(calls.size(), MOST_METHODS); next++) {
            for (AbstractInsnNode instruction : code(calls.get(next), files)) {
                Handle member = member(instruction);
                if (member != null
                        && ASKS.matcher(member.getOwner() + "." + member.getName())
                                .matches()) {
                    return new TextCode(true, List.of());
                }
                Class<?> owner = member == null ? null : load(member.getOwner(), type);
                if (member == null || owner == null || SourceRoots.isJdk(owner)) {
                    continue;
                }
                if (member.getTag() == Opcodes.H_GETSTATIC) {
                    PrivateAccess.fields(owner).stream()
                            .filter(it -> it.getName().equals(member.getName()))
                            .forEach(statics::add);
                    continue;
                }
                // A virtual call may be a call on the object whose toString is being scanned, and so may reach an
                // override in that object's class.
                boolean dispatches = member.getTag() == Opcodes.H_INVOKEVIRTUAL && owner.isAssignableFrom(type);
                Call call = new Call(dispatches ? type : owner, member.getName(), member.getDesc());
                if (!calls.contains(call)) {
                    calls.add(call);
                }
            }
        }
        return new TextCode(false, statics);
    }

    /**
     * Returns the method that an instruction calls or makes a lambda of, or the static field of an object type that it
     * reads. Returns null for any other instruction.
     */
    private static @Nullable Handle member(AbstractInsnNode instruction) {
        if (instruction instanceof MethodInsnNode call) {
            int tag = call.getOpcode() == Opcodes.INVOKEVIRTUAL ? Opcodes.H_INVOKEVIRTUAL : Opcodes.H_INVOKESTATIC;
            return new Handle(tag, call.owner, call.name, call.desc, false);
        }
        if (instruction instanceof FieldInsnNode field
                && field.getOpcode() == Opcodes.GETSTATIC
                && field.desc.startsWith("L")) {
            return new Handle(Opcodes.H_GETSTATIC, field.owner, field.name, field.desc, false);
        }
        return instruction instanceof InvokeDynamicInsnNode lambda
                        && lambda.bsmArgs.length > 1
                        && lambda.bsmArgs[1] instanceof Handle body
                ? body
                : null;
    }

    private static InsnList code(Call call, Map<Class<?>, ClassNode> files) {
        for (Class<?> owner = call.owner(); owner != null && !SourceRoots.isJdk(owner); owner = owner.getSuperclass()) {
            for (MethodNode method : files.computeIfAbsent(owner, TextCode::read).methods) {
                if (method.name.equals(call.name()) && method.desc.equals(call.descriptor())) {
                    return method.instructions;
                }
            }
        }
        return new InsnList();
    }

    private static @Nullable Class<?> load(String internalName, Class<?> user) {
        try {
            return Class.forName(internalName.replace('/', '.'), false, user.getClassLoader());
        } catch (ClassNotFoundException | LinkageError missing) {
            return null;
        }
    }

    /** Reads a class's class file. Returns an empty node if the class has no readable file. */
    private static ClassNode read(Class<?> type) {
        ClassNode node = new ClassNode();
        try (InputStream in = type.getClassLoader().getResourceAsStream(Type.getInternalName(type) + ".class")) {
            if (in != null) {
                new ClassReader(in).accept(node, ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);
            }
            return node;
        } catch (IOException | RuntimeException unreadable) {
            return new ClassNode();
        }
    }
}
