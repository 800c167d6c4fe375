package io.rtdebug.console.eval.link;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.eval.scope.Declarations;
import io.rtdebug.console.past.TypedCode;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Resolves the console's own names in typed code, for the interpreter that runs that code in the recorded past. It
 * keeps nothing of the frame that the code was typed in.
 */
final class TypedNames implements TypedCode.Names {
    private final SnippetPlacement home;
    private final Declarations declared;
    private final String self;
    private final Map<String, TypedCode.Variable> variables = new HashMap<>();

    /** @param classes the typed classes, before their instructions are rewritten */
    TypedNames(List<ClassNode> classes, SnippetPlacement home, MemberLinker members, Declarations declared) {
        this.home = home;
        this.declared = declared;
        self = members.self;
        for (ClassNode type : classes) {
            for (MethodNode method : type.methods) {
                for (AbstractInsnNode instruction : method.instructions) {
                    if (instruction instanceof FieldInsnNode use && members.isVariable(use)) {
                        variables.put(
                                use.name,
                                new Linked(
                                        linkage(members, Opcodes.H_GETSTATIC, use),
                                        linkage(members, Opcodes.H_PUTSTATIC, use)));
                    }
                }
            }
        }
    }

    private static Linkage linkage(MemberLinker members, int tag, FieldInsnNode use) {
        return Objects.requireNonNull(members.of(new Handle(tag, use.owner, use.name, use.desc, false)));
    }

    @Override
    public Class<?> load(String internalName) throws ClassNotFoundException {
        return home.load(internalName);
    }

    @Override
    public TypedCode.@Nullable Variable variable(FieldInsnNode use) {
        return use.owner.equals(self) && use.getOpcode() <= Opcodes.PUTSTATIC ? variables.get(use.name) : null;
    }

    @Override
    public @Nullable Class<?> hostOf(MethodInsnNode call) {
        Declarations.ConsoleMethod method = call.owner.equals(self) && call.getOpcode() == Opcodes.INVOKESTATIC
                ? declared.method(call.name, call.desc)
                : null;
        return method == null ? null : method.host();
    }

    private record Linked(Linkage getter, Linkage setter) implements TypedCode.Variable {
        @Override
        public @Nullable Object get() {
            return invoke(getter, List.of());
        }

        @Override
        public Runnable set(@Nullable Object value) {
            Runnable undo;
            try {
                List<@Nullable Object> old = Collections.singletonList(get());
                undo = () -> invoke(setter, old);
            } catch (Refusal hasNoValueYet) {
                undo = () -> {};
            }
            invoke(setter, Collections.singletonList(value));
            return undo;
        }

        private static @Nullable Object invoke(Linkage linkage, List<@Nullable Object> arguments) {
            try {
                return linkage.link(MethodHandles.lookup(), MethodType.genericMethodType(arguments.size()))
                        .invokeWithArguments(arguments);
            } catch (RuntimeException | Error e) {
                throw e;
            } catch (Throwable impossible) {
                throw new IllegalStateException(impossible);
            }
        }
    }
}
