package io.rtdebug.console.reload;

import io.rtdebug.console.jvm.PrivateAccess;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Spring's proxy of a class is a subclass whose own fields are never set. A method that it does not know must run on its target. */
public final class SpringProxies {
    private static final String ADVISED = "org.springframework.aop.framework.Advised";

    private SpringProxies() {}

    public static boolean isProxy(Class<?> type) {
        return advised(type) != null && !Proxy.isProxyClass(type);
    }

    private static @Nullable Class<?> advised(Class<?> type) {
        return Arrays.stream(type.getInterfaces())
                .filter(it -> it.getName().equals(ADVISED))
                .findFirst()
                .orElse(null);
    }

    /** The same code, given the proxy's target in place of the proxy. */
    static MethodHandle onTarget(Class<?> proxy, MethodHandle code) throws ReflectiveOperationException {
        MethodHandles.Lookup lookup = PrivateAccess.lookup();
        MethodHandle source =
                lookup.unreflect(Objects.requireNonNull(advised(proxy)).getMethod("getTargetSource"));
        MethodHandle target = lookup.unreflect(source.type().returnType().getMethod("getTarget"));
        Class<?> receiver = code.type().parameterType(0);
        return MethodHandles.filterArguments(
                code,
                0,
                MethodHandles.filterReturnValue(source, target).asType(MethodType.methodType(receiver, receiver)));
    }
}
