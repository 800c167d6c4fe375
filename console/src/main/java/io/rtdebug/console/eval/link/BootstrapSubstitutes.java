package io.rtdebug.console.eval.link;

import io.rtdebug.console.jvm.PrivateAccess;
import java.lang.invoke.LambdaMetafactory;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ConstantDynamic;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.Remapper;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;

/**
 * Replacements for the JDK's bootstrap methods for lambdas and pattern switches. They are used where the JDK's methods
 * would refuse a class or member that the typed code has no access to.
 */
final class BootstrapSubstitutes {
    private static final MethodHandle SELECT =
            MemberHandles.helper(BootstrapSubstitutes.class, "select", int.class, List.class, Object.class, int.class);

    private BootstrapSubstitutes() {}

    /**
     * Returns a {@link Linkage} that supplies a factory for a lambda's objects. The lambda's body may be any method
     * handle, because each lambda object captures that handle and invokes it.
     */
    static Linkage lambda(
            InvokeDynamicInsnNode site, Linkage body, MemberHandles members, boolean interfaceIsAccessible) {
        String name = site.name;
        String descriptor = site.desc;
        Object[] arguments = site.bsmArgs.clone();
        return (caller, type) -> {
            Class<?> functional = members.type(Type.getReturnType(descriptor));
            MethodType method = members.methodType(((Type) arguments[0]).getDescriptor());
            MethodType erased = type.erase();
            MethodType whole = method.insertParameterTypes(0, erased.parameterList());
            MethodHandle target = body.link(caller, whole).asType(whole);
            List<Object> rest = new ArrayList<>(List.of(method, MethodHandles.exactInvoker(whole), method));
            for (Object more : Arrays.asList(arguments).subList(3, arguments.length)) {
                rest.add(
                        !(more instanceof Type it)
                                ? more
                                : it.getSort() == Type.METHOD
                                        ? members.methodType(it.getDescriptor())
                                        : members.type(it));
            }
            if (arguments.length == 3) {
                rest.add(0);
            }
            MethodType factory = erased.changeReturnType(functional).insertParameterTypes(0, MethodHandle.class);
            MethodHandles.Lookup owner =
                    interfaceIsAccessible ? caller : PrivateAccess.lookup().in(functional);
            return LambdaMetafactory.altMetafactory(owner, name, factory, rest.toArray())
                    .getTarget()
                    .bindTo(target);
        };
    }

    /** Returns the linkage that replaces {@code SwitchBootstraps.typeSwitch} or {@code enumSwitch}. */
    static Linkage patternSwitch(InvokeDynamicInsnNode site, MemberHandles members, Remapper realNames) {
        boolean overEnum = site.bsm.getName().equals("enumSwitch");
        Object[] labels = site.bsmArgs.clone();
        return (caller, type) -> {
            List<Predicate<Object>> tests = new ArrayList<>();
            for (Object label : labels) {
                tests.add(test(label, overEnum, members, realNames));
            }
            return SELECT.bindTo(tests);
        };
    }

    /**
     * Returns whether a switch label is an enum constant. Such a label holds the enum class's name as a string. That
     * name comes from the generated source in which the typed code was compiled, and may differ from the real name, so
     * the JDK's bootstrap method cannot be used.
     */
    static boolean namesAnEnumConstant(Object label) {
        return label instanceof ConstantDynamic constant
                && constant.getDescriptor().endsWith("EnumDesc;");
    }

    private static Predicate<Object> test(Object label, boolean overEnum, MemberHandles members, Remapper realNames)
            throws ClassNotFoundException {
        if (label instanceof Type type) {
            return members.type(type)::isInstance;
        }
        if (label instanceof ConstantDynamic primitive && !namesAnEnumConstant(label)) {
            // The label is ConstantBootstraps.primitiveClass, for a pattern such as "int i" on an Object.
            return MethodType.methodType(members.type(Type.getType(primitive.getName())))
                    .wrap()
                    .returnType()::isInstance;
        }
        if (label instanceof ConstantDynamic constant) {
            // The label has the form EnumDesc.of(ClassDesc.of(className), constantName).
            String className =
                    (String) ((ConstantDynamic) constant.getBootstrapMethodArgument(1)).getBootstrapMethodArgument(1);
            Class<?> owner = members.type(Type.getObjectType(realNames.mapType(className.replace('.', '/'))));
            return value ->
                    owner.isInstance(value) && ((Enum<?>) value).name().equals(constant.getBootstrapMethodArgument(2));
        }
        return value -> label.equals(overEnum ? ((Enum<?>) value).name() : value)
                || (label instanceof Integer number
                        && (value instanceof Character c
                                ? c == number.intValue()
                                : value instanceof Number n && n.intValue() == number));
    }

    static int select(List<Predicate<Object>> tests, @Nullable Object value, int restart) {
        if (value == null) {
            return -1;
        }
        return IntStream.range(restart, tests.size())
                .filter(i -> tests.get(i).test(value))
                .findFirst()
                .orElse(tests.size());
    }
}
