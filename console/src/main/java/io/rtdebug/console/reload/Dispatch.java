package io.rtdebug.console.reload;

import io.rtdebug.console.jvm.PrivateAccess;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleInfo;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/**
 * Selects the code that a call of one method runs, as the JVM would (JVMS 5.4.6) if every class had been loaded from
 * its newest source.
 */
final class Dispatch {
    private static final MethodHandle CHOOSE =
            EditedMembers.virtual(Choices.class, "choose", MethodHandle.class, Object.class);

    private final String name;
    private final MethodType type;
    private final boolean isStatic;

    Dispatch(String name, MethodType type, boolean isStatic) {
        this.name = name;
        this.type = type;
        this.isStatic = isStatic;
    }

    private interface Selector {
        MethodHandle select(Class<?> receiver) throws ReflectiveOperationException;
    }

    /** Caches the selected code for each class of receiver. */
    private static final class Choices extends ClassValue<MethodHandle> {
        private final Selector selector;
        private final MethodType call;

        Choices(Selector selector, MethodType call) {
            this.selector = selector;
            this.call = call;
        }

        @Override
        protected MethodHandle computeValue(Class<?> receiver) {
            try {
                return selector.select(receiver).asType(call);
            } catch (ReflectiveOperationException e) {
                throw new AbstractMethodError(e.getMessage());
            }
        }

        @SuppressWarnings("UnusedMethod") // Called through a handle.
        MethodHandle choose(Object receiver) {
            return get(receiver.getClass());
        }
    }

    /** Returns the target of a static, private or {@code super} call, which does not depend on the receiver's class. */
    MethodHandle exact(Class<?> owner) throws ReflectiveOperationException {
        Class<?> declarer = declarer(owner);
        if (declarer == null) {
            return dropped(owner);
        }
        if (isStatic) {
            Class.forName(declarer.getName(), true, declarer.getClassLoader());
        }
        if (name.equals("clone") && type.parameterCount() == 0 && declarer.getClassLoader() == null) {
            return EditedFields.cloningAll(body(declarer));
        }
        return isStatic || Modifier.isPrivate(sourceAccess(declarer)) ? body(declarer) : select(owner, declarer);
    }

    MethodHandle virtual(Class<?> owner) throws ReflectiveOperationException {
        Class<?> declarer = declarer(owner);
        return declarer == null || Modifier.isPrivate(sourceAccess(declarer))
                ? exact(owner)
                : byReceiver(owner, receiver -> select(receiver, declarer));
    }

    /**
     * Returns a handle for the code that a forwarder must call. A forwarder is a method of the loaded class
     * {@code slot} whose body a reload (hot swap) has replaced with one that only passes the call on. A forwarder is
     * reached either by a virtual call, or by a {@code super} call from a subclass that has not been reloaded.
     */
    MethodHandle forwarded(Class<?> slot) {
        return byReceiver(slot, receiver -> {
            Class<?> start = receiver;
            for (Class<?> below = receiver; below != null && below != slot; below = below.getSuperclass()) {
                if (EditedClass.isOverridable(loadedAccess(below))) {
                    start = slot.isInterface() ? slot : below.getSuperclass();
                }
            }
            return select(start, slot);
        });
    }

    private MethodHandle byReceiver(Class<?> owner, Selector selector) {
        MethodType call = type.insertParameterTypes(0, owner);
        return MethodHandles.foldArguments(
                MethodHandles.exactInvoker(call),
                CHOOSE.bindTo(new Choices(selector, call)).asType(MethodType.methodType(MethodHandle.class, owner)));
    }

    private MethodHandle select(Class<?> receiver, Class<?> declarer) throws ReflectiveOperationException {
        int declared = sourceAccess(declarer);
        boolean isOfThePackage = (declared & (Opcodes.ACC_PUBLIC | Opcodes.ACC_PROTECTED)) == 0;
        List<Class<?>> candidates = Edits.supertypes(receiver).stream()
                .filter(it -> EditedClass.isOverridable(sourceAccess(it))
                        && (!isOfThePackage || it.getPackageName().equals(declarer.getPackageName())))
                .toList();
        Class<?> chosen = !candidates.isEmpty() && !candidates.get(0).isInterface()
                ? candidates.get(0)
                : candidates.stream()
                        .filter(it -> !Modifier.isAbstract(sourceAccess(it))
                                && candidates.stream().noneMatch(other -> other != it && it.isAssignableFrom(other)))
                        .findFirst()
                        .orElse(null);
        if (chosen == null || Modifier.isAbstract(sourceAccess(chosen))) {
            throw new NoSuchMethodException(receiver.getName() + " has no code for " + name + " since the reload");
        }
        boolean passesAProxy = chosen != receiver && SpringProxies.isProxy(receiver);
        return passesAProxy ? SpringProxies.onTarget(receiver, body(chosen)) : body(chosen);
    }

    private @Nullable Class<?> declarer(Class<?> owner) {
        return Edits.supertypes(owner).stream()
                .filter(it -> sourceAccess(it) != EditedClass.ABSENT)
                .findFirst()
                .orElse(null);
    }

    /**
     * Returns a handle for the most recent code of a method that the newest source no longer declares. Code from before
     * a reload may still call such a method.
     */
    private MethodHandle dropped(Class<?> owner) throws ReflectiveOperationException {
        for (Class<?> next : Edits.supertypes(owner)) {
            if (EditedMembers.atHome(next, name, type, isStatic) != null || loadedAccess(next) != EditedClass.ABSENT) {
                return body(next);
            }
        }
        throw new NoSuchMethodException(owner.getName() + "." + name + type);
    }

    private MethodHandle body(Class<?> declarer) throws ReflectiveOperationException {
        MethodHandle moved = EditedMembers.atHome(declarer, name, type, isStatic);
        MethodHandles.Lookup lookup = PrivateAccess.lookup();
        return moved != null
                ? moved
                : (isStatic
                                ? lookup.findStatic(declarer, name, type)
                                : lookup.findSpecial(declarer, name, type, declarer))
                        .asFixedArity();
    }

    private int sourceAccess(Class<?> owner) {
        EditedClass edited = Edits.of(owner);
        return edited == null
                ? loadedAccess(owner)
                : ifStaticMatches(EditedClass.access(edited.source(), name, type.descriptorString()));
    }

    private int loadedAccess(Class<?> owner) {
        try {
            for (Method method : owner.getDeclaredMethods()) {
                if (method.getName().equals(name)
                        && MethodType.methodType(method.getReturnType(), method.getParameterTypes())
                                .equals(type)) {
                    return ifStaticMatches(method.getModifiers());
                }
            }
            return EditedClass.ABSENT;
        } catch (LinkageError anotherMethodNamesAMissingClass) {
            return loadedAccessByHandle(owner);
        }
    }

    private int loadedAccessByHandle(Class<?> owner) {
        MethodHandles.Lookup lookup = PrivateAccess.lookup();
        try {
            MethodHandleInfo found = lookup.revealDirect(
                    isStatic ? lookup.findStatic(owner, name, type) : lookup.findVirtual(owner, name, type));
            return found.getDeclaringClass() == owner ? found.getModifiers() : EditedClass.ABSENT;
        } catch (ReflectiveOperationException none) {
            return EditedClass.ABSENT;
        }
    }

    private int ifStaticMatches(int access) {
        return access != EditedClass.ABSENT && Modifier.isStatic(access) == isStatic ? access : EditedClass.ABSENT;
    }
}
