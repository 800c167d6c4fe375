package io.rtdebug.console.reload;

import io.rtdebug.console.jvm.PrivateAccess;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Redirects calls from a Spring proxy to the bean behind it, for methods that a reload (hot swap) has added. Spring's
 * proxy of a class is a subclass whose own fields are never set, so a method that the proxy does not override must run
 * on the proxy's target instead.
 */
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

    /** Returns a handle that calls {@code code} with the proxy's target as the receiver, in place of the proxy. */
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
