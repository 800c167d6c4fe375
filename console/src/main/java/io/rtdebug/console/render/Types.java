package io.rtdebug.console.render;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;

/** What is shown of the class of a value, found without running any of its code. */
final class Types {
    private static final ClassValue<Boolean> OWN_TEXT = new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
            return overridesToString(type);
        }
    };

    private Types() {}

    static boolean hasOwnToString(Class<?> type) {
        return OWN_TEXT.get(type);
    }

    // The toString that the compiler generates for a record does not count as an override, because it neither detects
    // cycles nor limits the size of its text. It is recognised by being final.
    private static boolean overridesToString(Class<?> type) {
        try {
            Method method = type.getMethod("toString");
            return method.getDeclaringClass() != Object.class
                    && !(type.isRecord() && Modifier.isFinal(method.getModifiers()));
        } catch (NoSuchMethodException | LinkageError missing) {
            return false;
        }
    }

    static String identity(Object value) {
        return Escapes.line(value.getClass().getName()) + "@" + Integer.toHexString(System.identityHashCode(value));
    }

    // This avoids getSimpleName, which loads the enclosing class and can fail.
    static String name(Class<?> type) {
        String name = Exceptions.withoutHost(type.getTypeName());
        if (name.matches("\\$\\d+")) {
            // An anonymous class that was declared at the console has no outer class to be named after.
            return "anonymous "
                    + name(type.getInterfaces().length > 0 ? type.getInterfaces()[0] : type.getSuperclass());
        }
        return Escapes.line(name.substring(name.lastIndexOf('.') + 1).replaceFirst(".*\\$\\d*(?=[^\\d$\\[])", ""));
    }
}
