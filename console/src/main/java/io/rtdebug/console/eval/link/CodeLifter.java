package io.rtdebug.console.eval.link;

import io.rtdebug.console.eval.compile.CompiledUnit;
import io.rtdebug.console.eval.types.ClassHeader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.commons.Remapper;
import org.objectweb.asm.commons.SimpleRemapper;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.InnerClassNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Moves ("lifts") the compiled code of the user's input out of the stub, which is the generated copy of the frame's
 * class that the input was compiled in. The input's methods become static methods of a new class, the host, with
 * {@code this} as their first parameter. The input's classes become nestmates of the host, and references to the stub's
 * classes are changed to the real classes.
 */
final class CodeLifter {
    private final CompiledUnit compiled;
    private final Map<String, ClassNode> stubs = new HashMap<>();
    private final List<ClassNode> declared = new ArrayList<>();
    private final Map<String, String> names;
    private final Map<String, String> owners = new HashMap<>();
    private final ClassNode host = new ClassNode();
    private final Map<MethodNode, Handle> lifted = new HashMap<>();

    CodeLifter(CompiledUnit compiled, String hostName) {
        this.compiled = compiled;
        names = new HashMap<>(compiled.realNames());
        compiled.classes().forEach((name, bytes) -> {
            ClassNode node = new ClassHeader(bytes).read(0);
            host.version = node.version;
            if (compiled.realNames().containsKey(name)) {
                stubs.put(name, node);
            } else {
                declared.add(node);
                boolean inHome = name.startsWith(compiled.home() + "$");
                names.put(
                        name,
                        hostName + "$"
                                + name.substring(inHome ? compiled.home().length() + 1 : name.lastIndexOf('/') + 1));
            }
        });
        host.visit(host.version, Opcodes.ACC_PUBLIC | Opcodes.ACC_SUPER, hostName, null, "java/lang/Object", null);
    }

    Remapper names() {
        return new SimpleRemapper(Opcodes.ASM9, names);
    }

    /**
     * Returns the host, followed by the classes that the input declares, all under the names by which later inputs know
     * them. The host's first method is the one that wraps the typed code or, if the input declares a method, that
     * method.
     */
    List<ClassNode> lift() {
        ClassNode home = Objects.requireNonNull(stubs.get(compiled.home()));
        home.methods.stream()
                .filter(it -> it.name.equals(CompiledUnit.ENTRY) || (it.name + it.desc).equals(compiled.method()))
                .forEach(it -> lift(home, it));
        for (ClassNode type : declared) {
            type.methods.forEach(this::redirect);
            adopt(type);
        }
        for (int i = 0; i < host.methods.size(); i++) {
            redirect(host.methods.get(i));
        }
        return Stream.concat(Stream.of(host), declared.stream())
                .map(type -> ClassRenamer.apply(type, names()))
                .toList();
    }

    /**
     * Returns the real name of the class that a method of the host was compiled in. That is the frame's class or, for a
     * synthetic accessor, a class that encloses the frame's class.
     */
    String ownerOf(MethodNode ofHost) {
        return names().map(owners.getOrDefault(ofHost.name + ofHost.desc, compiled.home()));
    }

    private Handle lift(ClassNode owner, MethodNode method) {
        Handle known = lifted.get(method);
        if (known == null) {
            boolean isStatic = (method.access & Opcodes.ACC_STATIC) != 0;
            String descriptor = isStatic ? method.desc : "(L" + owner.name + ";" + method.desc.substring(1);
            int access = (method.access & (Opcodes.ACC_VARARGS | Opcodes.ACC_SYNTHETIC))
                    | Opcodes.ACC_PUBLIC
                    | Opcodes.ACC_STATIC;
            MethodNode copy = new MethodNode(
                    access,
                    method.name,
                    descriptor,
                    isStatic ? method.signature : null,
                    method.exceptions.toArray(new String[0]));
            copy.instructions = method.instructions;
            copy.tryCatchBlocks = method.tryCatchBlocks;
            copy.localVariables = method.localVariables;
            host.methods.add(copy);
            owners.put(method.name + names().mapMethodDesc(descriptor), owner.name);
            known = new Handle(Opcodes.H_INVOKESTATIC, host.name, method.name, descriptor, false);
            lifted.put(method, known);
        }
        return known;
    }

    // Lifts a method that the compiler generated in a class of the stub (a lambda body, a switch table or an accessor),
    // and returns a handle to the copy in the host. Returns null for a method that is not part of the input's code.
    private @Nullable Handle liftHelper(String owner, String name, String descriptor) {
        ClassNode stub = stubs.get(owner);
        for (MethodNode method : stub == null ? List.<MethodNode>of() : stub.methods) {
            boolean isOurs = (method.access & Opcodes.ACC_SYNTHETIC) != 0 || lifted.containsKey(method);
            if (stub != null && isOurs && method.name.equals(name) && method.desc.equals(descriptor)) {
                return lift(stub, method);
            }
        }
        return null;
    }

    private void redirect(MethodNode method) {
        for (AbstractInsnNode instruction : method.instructions) {
            if (instruction instanceof MethodInsnNode call) {
                Handle target = liftHelper(call.owner, call.name, call.desc);
                if (target != null) {
                    call.setOpcode(Opcodes.INVOKESTATIC);
                    call.owner = target.getOwner();
                    call.desc = target.getDesc();
                    call.itf = false;
                }
            } else if (instruction instanceof InvokeDynamicInsnNode dynamic) {
                for (int i = 0; i < dynamic.bsmArgs.length; i++) {
                    if (dynamic.bsmArgs[i] instanceof Handle handle) {
                        dynamic.bsmArgs[i] = Objects.requireNonNullElse(
                                liftHelper(handle.getOwner(), handle.getName(), handle.getDesc()), handle);
                    }
                }
            } else if (instruction instanceof FieldInsnNode field
                    && stubs.containsKey(field.owner)
                    && field.name.startsWith("$SWITCH_TABLE$")) {
                field.owner = host.name;
                if (host.fields.stream().noneMatch(it -> it.name.equals(field.name))) {
                    host.fields.add(new FieldNode(Opcodes.ACC_STATIC, field.name, field.desc, null, null));
                }
            }
        }
    }

    // Makes a class that the input declares a nestmate of the host. Everything that is not private becomes public,
    // because later inputs are defined in other class loaders, and so in other run-time packages.
    private void adopt(ClassNode type) {
        type.access = widened(type.access);
        type.fields.forEach(it -> it.access = widened(it.access));
        type.methods.stream().filter(it -> !it.name.equals("<clinit>")).forEach(it -> it.access = widened(it.access));
        type.nestHostClass = host.name;
        host.visitNestMember(type.name);
        if (stubs.containsKey(type.outerClass)) {
            type.visitOuterClass(host.name, null, null);
        }
        type.innerClasses.removeIf(it -> declared.stream().noneMatch(other -> other.name.equals(it.name)));
        for (InnerClassNode inner : type.innerClasses) {
            inner.outerName = stubs.containsKey(inner.outerName) ? host.name : inner.outerName;
            inner.access = widened(inner.access);
            if (inner.name.equals(type.name)) {
                host.innerClasses.add(inner);
            }
        }
    }

    private static int widened(int access) {
        return (access & Opcodes.ACC_PRIVATE) != 0 ? access : (access & ~Opcodes.ACC_PROTECTED) | Opcodes.ACC_PUBLIC;
    }
}
