package io.rtdebug.agent.boot.bridge;

import java.lang.invoke.CallSite;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What reloaded code calls to reach members that its classes were not loaded with. */
public final class EditLinks {
    private static final ThreadLocal<Boolean> BLANK = new ThreadLocal<>();
    private static volatile @Nullable MethodHandle linker;

    private EditLinks() {}

    /** @param handle has the type of {@link #linkEdited} */
    public static void install(MethodHandle handle) {
        linker = handle;
    }

    public static CallSite linkEdited(
            MethodHandles.Lookup caller, String name, MethodType type, int tag, String owner, String descriptor)
            throws Throwable {
        return (CallSite) Objects.requireNonNull(linker).invokeExact(caller, name, type, tag, owner, descriptor);
    }

    /** Asks the constructor that this thread calls next to do nothing but satisfy the verifier. */
    public static void askForBlank() {
        BLANK.set(true);
    }

    /** True once after {@link #askForBlank}. */
    public static boolean takeBlank() {
        boolean asked = BLANK.get() != null;
        BLANK.remove();
        return asked;
    }
}
