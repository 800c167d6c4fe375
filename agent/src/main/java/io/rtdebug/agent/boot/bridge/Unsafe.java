package io.rtdebug.agent.boot.bridge;

/** The build renames this to the JDK's own class, which {@code java.lang} may use. Only these signatures matter. */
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
