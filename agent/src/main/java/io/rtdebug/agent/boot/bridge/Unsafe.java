package io.rtdebug.agent.boot.bridge;

/**
 * A compile-time placeholder for the JDK's internal {@code Unsafe}, so only the method signatures matter. The build
 * renames it to the JDK's class, which this package may use because it is moved into {@code java.lang}.
 */
final class Unsafe {
    private Unsafe() {}

    static native Unsafe getUnsafe();

    native long objectFieldOffset(Class<?> owner, String name);

    native byte getByte(Object owner, long offset);

    native short getShort(Object owner, long offset);

    native int getInt(Object owner, long offset);

    native long getLong(Object owner, long offset);

    native Object getReference(Object owner, long offset);
}
