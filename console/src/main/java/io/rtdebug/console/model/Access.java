package io.rtdebug.console.model;

import java.lang.invoke.MethodHandles;
import java.lang.reflect.Field;

/** Reaches any member of any class without opening a module to the application. */
public final class Access {
    private static final MethodHandles.Lookup TRUSTED = trusted();

    private Access() {}

    /** The JDK's own all-powerful lookup; {@code lookup().in(type)} has full privileges in that type. */
    public static MethodHandles.Lookup lookup() {
        return TRUSTED;
    }

    // The agent opens java.lang.invoke to its private loader alone.
    private static MethodHandles.Lookup trusted() {
        try {
            Field field = MethodHandles.Lookup.class.getDeclaredField("IMPL_LOOKUP");
            field.setAccessible(true);
            return (MethodHandles.Lookup) field.get(null);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("this JVM has no trusted method handle lookup", e);
        }
    }
}
