package io.rtdebug.agent.attach;

import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Proxy;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A small remote procedure call mechanism: encodes the calls of an interface for a socket, and performs them at the
 * other end. Both ends run the same jar, so a call is just a list of strings ("parts"): the method's name, and then its
 * arguments in order.
 */
final class Calls {
    private Calls() {}

    /** Sends the parts of a call to the other end, and returns the parts of the result. */
    interface Sender {
        List<String> send(List<String> call);
    }

    static <T> T proxy(Class<T> type, Sender sender) {
        return type.cast(Proxy.newProxyInstance(
                type.getClassLoader(), new Class<?>[] {type}, (proxy, method, arguments) -> {
                    if (method.getDeclaringClass() == Object.class) {
                        return method.invoke(sender, arguments);
                    }
                    List<String> call = new ArrayList<>(List.of(method.getName()));
                    for (int at = 0; at < method.getParameterCount(); at++) {
                        write(arguments[at], call);
                    }
                    List<String> result = sender.send(call);
                    return method.getReturnType() == void.class
                            ? null
                            : read(method.getGenericReturnType(), result.iterator());
                }));
    }

    /** Performs an encoded call on the target, and returns the parts of the result. */
    static <T> List<String> make(Class<T> type, T target, List<String> call) {
        Iterator<String> parts = call.iterator();
        String name = parts.next();
        Method method = Arrays.stream(type.getMethods())
                .filter(it -> it.getName().equals(name))
                .findFirst()
                .orElseThrow();
        try {
            List<String> result = new ArrayList<>();
            write(method.invoke(target, readAll(method.getGenericParameterTypes(), parts)), result);
            return result;
        } catch (InvocationTargetException failed) {
            throw failed.getCause() instanceof RuntimeException known
                    ? known
                    : new IllegalStateException(failed.getCause());
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    /**
     * Appends the encoding of a value. Null is encoded as an empty part. To differ from null, all other parts begin
     * with an equals sign.
     */
    private static void write(@Nullable Object value, List<String> parts) throws ReflectiveOperationException {
        if (value instanceof List<?> list) {
            parts.add("=" + list.size());
            for (Object element : list) {
                write(element, parts);
            }
        } else if (value instanceof Record) {
            parts.add("=");
            for (RecordComponent component : value.getClass().getRecordComponents()) {
                write(component.getAccessor().invoke(value), parts);
            }
        } else {
            parts.add(value == null ? "" : "=" + value);
        }
    }

    private static @Nullable Object read(java.lang.reflect.Type type, Iterator<String> parts)
            throws ReflectiveOperationException {
        String part = parts.next();
        if (part.isEmpty()) {
            return null;
        }
        String text = part.substring(1);
        if (type instanceof ParameterizedType list) {
            java.lang.reflect.Type[] elements = new java.lang.reflect.Type[Integer.parseInt(text)];
            Arrays.fill(elements, list.getActualTypeArguments()[0]);
            return Arrays.asList(readAll(elements, parts));
        }
        Class<?> plain = (Class<?>) type;
        if (plain.isRecord()) {
            Constructor<?> canonical = plain.getConstructors()[0];
            return canonical.newInstance(readAll(canonical.getGenericParameterTypes(), parts));
        }
        if (plain.isEnum()) {
            return plain.getField(text).get(null);
        }
        return plain == String.class
                ? text
                : plain == boolean.class ? (Object) Boolean.valueOf(text) : (Object) Integer.valueOf(text);
    }

    private static @Nullable Object[] readAll(java.lang.reflect.Type[] types, Iterator<String> parts)
            throws ReflectiveOperationException {
        @Nullable Object[] values = new Object[types.length];
        for (int at = 0; at < values.length; at++) {
            values[at] = read(types[at], parts);
        }
        return values;
    }
}
