package io.rtdebug.agent.run;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.jvm.PrivateAccess;
import java.io.File;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;

/**
 * Changes a child process's environment without decoding its values. On Unix a value is a string of bytes, which need
 * not be valid text in the locale, and the JDK keeps a variable's original bytes only until that variable is set.
 * Reading a value as a string and setting it again could therefore corrupt it.
 */
final class RawVariables {
    private RawVariables() {}

    /**
     * Sets the variable {@code to} to the value of {@code from}, followed by some text. The two may be the same
     * variable.
     *
     * @param environment a map returned by {@link ProcessBuilder#environment}, which contains the variable {@code from}
     */
    static void copy(Map<String, String> environment, String from, String to, String appended) {
        String text = environment.getOrDefault(from, "");
        if (File.separatorChar != '/' || text.chars().allMatch(it -> it < 0x80)) {
            environment.put(to, text + appended);
            return;
        }
        try {
            Class<?> variable = Class.forName("java.lang.ProcessEnvironment$Variable");
            Class<?> value = Class.forName("java.lang.ProcessEnvironment$Value");
            // The field is found by its type, because its name differs between JDK releases.
            Field inner = PrivateAccess.fields(environment.getClass()).stream()
                    .filter(it -> it.getType() == Map.class)
                    .findFirst()
                    .orElseThrow();
            @SuppressWarnings("unchecked")
            Map<Object, Object> raw =
                    (Map<Object, Object>) Objects.requireNonNull(PrivateAccess.read(inner, environment));
            byte[] first = bytesOf(Objects.requireNonNull(raw.get(make(variable, String.class, from))));
            byte[] second = bytesOf(make(value, String.class, appended));
            byte[] both = Arrays.copyOf(first, first.length + second.length);
            System.arraycopy(second, 0, both, first.length, second.length);
            raw.put(make(variable, String.class, to), make(value, byte[].class, both));
        } catch (Throwable anotherJdk) {
            if (text.indexOf('\uFFFD') >= 0) {
                throw new Refusal(
                        to + " is not text in this locale, and would reach the command changed; set LC_ALL=C.UTF-8");
            }
            environment.put(to, text + appended);
        }
    }

    private static Object make(Class<?> type, Class<?> from, Object content) throws Throwable {
        return PrivateAccess.lookup()
                .findStatic(type, "valueOf", MethodType.methodType(type, from))
                .invoke(content);
    }

    private static byte[] bytesOf(Object value) throws Throwable {
        return (byte[]) PrivateAccess.lookup()
                .bind(value, "getBytes", MethodType.methodType(byte[].class))
                .invoke();
    }
}
