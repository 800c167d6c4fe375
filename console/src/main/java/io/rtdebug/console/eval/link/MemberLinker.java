package io.rtdebug.console.eval.link;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.eval.compile.CompiledUnit;
import io.rtdebug.console.eval.compile.OpenedMembers;
import io.rtdebug.console.eval.scope.Captures;
import io.rtdebug.console.eval.scope.ConsoleVariable;
import io.rtdebug.console.eval.scope.Declarations;
import io.rtdebug.console.eval.scope.Place;
import io.rtdebug.console.eval.types.ClassHeader;
import io.rtdebug.console.eval.types.JavaType;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Decides whether the JVM would allow each use of a field, method or constructor in Java typed at the console. Where
 * the JVM would not, this class supplies a {@link Linkage}, which an {@code invokedynamic} instruction uses to reach
 * the member.
 */
final class MemberLinker {
    private final Place place;
    private final CompiledUnit compiled;
    private final SnippetPlacement home;
    private final MemberHandles members;
    private final LiveVariables live;
    /** The name of the class in which the typed code was compiled. */
    final String self;

    MemberLinker(Place place, CompiledUnit compiled, SnippetPlacement home, LiveVariables live) {
        this.place = place;
        this.compiled = compiled;
        this.home = home;
        this.members = new MemberHandles(home);
        this.live = live;
        this.self = Objects.requireNonNull(compiled.realNames().get(compiled.home()));
    }

    /**
     * Returns the linkage for a {@code super} call made on behalf of {@code caller}, which is the frame's class or a
     * class that encloses it.
     */
    Linkage special(Handle used, String caller) {
        return linked(
                new Handle(used.getTag(), used.getOwner(), realName(used), used.getDesc(), used.isInterface()),
                members,
                caller);
    }

    /** Returns the linkage for a use of a member, or null if the instruction can stay as it is. */
    @Nullable
    Linkage of(Handle used) {
        Linkage special = used.getOwner().equals(self) ? ofConsole(used) : null;
        if (special != null) {
            return special;
        }
        Handle member = new Handle(used.getTag(), used.getOwner(), realName(used), used.getDesc(), used.isInterface());
        if (member.getName().equals(used.getName()) && isAllowed(member)) {
            return null;
        }
        ClassHeader owner = place.space.header(member.getOwner());
        if (member.getTag() == Opcodes.H_NEWINVOKESPECIAL
                && owner != null
                && !owner.captures().isEmpty()) {
            Constructor real = withCaptures(member.getDesc(), owner);
            return supplying(
                    linked(
                            new Handle(member.getTag(), owner.name(), "<init>", real.descriptor(), false),
                            members,
                            self),
                    Type.getArgumentCount(member.getDesc()),
                    real.captures());
        }
        return linked(member, members, self);
    }

    // This method is static so that the lambda does not capture this linker, which would keep the debugged stack frame
    // from being garbage collected.
    private static Linkage linked(Handle member, MemberHandles members, String self) {
        return (caller, type) -> NullChecks.add(members.find(member, self), member);
    }

    private String realName(Handle used) {
        ClassHeader owner = home.generated(used.getOwner()) == null ? place.space.header(used.getOwner()) : null;
        if (used.getTag() != Opcodes.H_GETFIELD || !used.getName().startsWith("this$") || owner == null) {
            return used.getName().replace(OpenedMembers.ALIAS, "");
        }
        FieldNode outer = Captures.outerField(owner);
        if (outer == null) {
            throw new Refusal("the enclosing instance was not captured by "
                    + JavaType.named(owner.name()).display()
                    + ", since its code does not use it; stop in the enclosing class instead");
        }
        return outer.name;
    }

    /** Returns whether the field is only the compiler's placeholder for a variable of the frame or of the console. */
    boolean isVariable(FieldInsnNode field) {
        return field.owner.equals(self)
                && field.getOpcode() <= Opcodes.PUTSTATIC
                && ofConsole(new Handle(Opcodes.H_GETSTATIC, self, field.name, field.desc, false)) != null;
    }

    private @Nullable Linkage ofConsole(Handle used) {
        if (used.getTag() == Opcodes.H_INVOKESTATIC) {
            Declarations.ConsoleMethod method = place.declared.method(used.getName(), used.getDesc());
            return method == null ? null : (caller, type) -> method.body().dynamicInvoker();
        }
        if (used.getTag() != Opcodes.H_GETSTATIC && used.getTag() != Opcodes.H_PUTSTATIC) {
            return null;
        }
        if (used.getName().equals("$assertionsDisabled")) {
            boolean disabled =
                    place.frame != null && !place.frame.declaringClass().desiredAssertionStatus();
            return (caller, type) -> MethodHandles.constant(boolean.class, disabled);
        }
        boolean isLive = used.getName().startsWith(CompiledUnit.LIVE_PREFIX);
        String name = isLive ? used.getName().substring(CompiledUnit.LIVE_PREFIX.length()) : used.getName();
        return (isLive ? compiled.parameters() : compiled.fields())
                .stream()
                        .filter(it -> it.name().equals(name))
                        .map(it -> variable(name, it.console(), used.getTag() == Opcodes.H_GETSTATIC, live))
                        .findFirst()
                        .orElse(null);
    }

    private static Linkage variable(String name, @Nullable ConsoleVariable console, boolean reads, LiveVariables live) {
        if (console != null) {
            return (caller, type) -> reads
                    ? MemberHandles.bound(console, "read", Object.class)
                    : MemberHandles.bound(console, "assign", void.class, Object.class);
        }
        live.noteNeeded();
        return (caller, type) -> (reads
                        ? MemberHandles.bound(live, "get", Object.class, String.class)
                        : MemberHandles.bound(live, "set", void.class, String.class, Object.class))
                .bindTo(name);
    }

    private boolean isAllowed(Handle member) {
        boolean isField = member.getTag() <= Opcodes.H_PUTSTATIC;
        if (member.getOwner().startsWith("[")) {
            return true;
        }
        String owner = member.getOwner();
        for (ClassNode own = home.generated(owner); own != null; own = home.generated(owner)) {
            if (access(own, member, isField) >= 0) {
                return true;
            }
            owner = own.superName;
        }
        ClassHeader header = place.space.header(owner);
        boolean takesCaptures = member.getTag() == Opcodes.H_NEWINVOKESPECIAL
                && header != null
                && !header.captures().isEmpty();
        if (takesCaptures
                || member.getTag() == Opcodes.H_INVOKESPECIAL
                || isEdited(owner, member)
                || place.space.declared(owner) != null
                || !home.isAccessible(member.getOwner())
                || !home.isAccessible(Type.getType(member.getDesc()))) {
            return false;
        }
        // A member that is not found counts as public. Such a member is either a signature polymorphic method (like
        // MethodHandle.invoke), or an abstract method inherited by a class that the typed code declares.
        int access = place.space.hierarchy(owner).stream()
                .mapToInt(it -> access(it.node(), member, isField))
                .filter(it -> it >= 0)
                .findFirst()
                .orElse(Opcodes.ACC_PUBLIC);
        boolean setsFinal = (member.getTag() == Opcodes.H_PUTFIELD || member.getTag() == Opcodes.H_PUTSTATIC)
                && (access & Opcodes.ACC_FINAL) != 0;
        return (access & Opcodes.ACC_PUBLIC) != 0 && !setsFinal;
    }

    private boolean isEdited(String owner, Handle member) {
        return place.space.hierarchy(owner).stream()
                .flatMap(it -> Stream.ofNullable(place.space.edited(it.name())))
                .anyMatch(it -> !it.isPlain(member.getName(), member.getDesc()));
    }

    private static int access(ClassNode type, Handle member, boolean isField) {
        IntStream found = isField
                ? type.fields.stream()
                        .filter(it -> it.name.equals(member.getName()))
                        .mapToInt(it -> it.access)
                : type.methods.stream()
                        .filter(it -> it.name.equals(member.getName()) && it.desc.equals(member.getDesc()))
                        .mapToInt(it -> it.access);
        return found.findFirst().orElse(-1);
    }

    /** The real constructor of a local class, which takes the captured variables after its declared parameters. */
    record Constructor(String descriptor, List<Linkage> captures) {}

    /** Returns the real constructor that a {@code super(...)} call must use, or null if the call can stay as it is. */
    @Nullable
    Constructor superConstructor(String owner, String descriptor) {
        ClassHeader header = home.generated(owner) == null ? place.space.header(owner) : null;
        MethodNode declared = header == null ? null : header.method("<init>", descriptor);
        if (declared != null && (declared.access & Opcodes.ACC_PRIVATE) != 0) {
            throw new Refusal("the JVM does not let a class made here call a private constructor of "
                    + JavaType.named(owner).display() + "; use new without a class body");
        }
        return header == null || header.captures().isEmpty() ? null : withCaptures(descriptor, header);
    }

    private Constructor withCaptures(String descriptor, ClassHeader owner) {
        String declared = descriptor.substring(0, descriptor.indexOf(')'));
        int count = Type.getArgumentCount(descriptor);
        MethodNode real = owner.node().methods.stream()
                .filter(it -> it.name.equals("<init>")
                        && it.desc.startsWith(declared)
                        && Type.getArgumentCount(it.desc)
                                == count + owner.captures().size())
                .findFirst()
                .orElseThrow(() -> new Refusal(
                        "the constructor of " + owner.name() + " was compiled in a way that is not understood"));
        List<Linkage> getters = new ArrayList<>();
        for (String name : capturesInParameterOrder(owner)) {
            if (!place.locals().containsKey(name) || compiled.method() != null) {
                throw new Refusal(JavaType.named(owner.name()).display() + " captures " + name
                        + ", which is not in scope here; create it where that is");
            }
            getters.add(variable(name, null, true, live));
        }
        return new Constructor(real.desc, getters);
    }

    private static Linkage supplying(Linkage constructor, int position, List<Linkage> getters) {
        return (caller, type) -> {
            MethodHandle handle = constructor.link(caller, type);
            for (Linkage getter : getters) {
                MethodHandle value = getter.link(caller, type)
                        .asType(MethodType.methodType(handle.type().parameterType(position)));
                handle = MethodHandles.collectArguments(handle, position, value);
            }
            return handle;
        };
    }

    private static Collection<String> capturesInParameterOrder(ClassHeader owner) {
        SortedMap<Integer, String> bySlot = new TreeMap<>();
        for (MethodNode method : owner.withCode().methods) {
            for (AbstractInsnNode instruction : method.instructions) {
                if (instruction instanceof FieldInsnNode field
                        && field.getOpcode() == Opcodes.PUTFIELD
                        && field.name.startsWith("val$")
                        && field.getPrevious() instanceof VarInsnNode load) {
                    bySlot.put(load.var, field.name.substring("val$".length()));
                }
            }
            if (!bySlot.isEmpty()) {
                break;
            }
        }
        return bySlot.values();
    }
}
