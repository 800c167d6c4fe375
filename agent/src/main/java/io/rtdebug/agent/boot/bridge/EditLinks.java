package io.rtdebug.agent.boot.bridge;

import java.lang.invoke.CallSite;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The methods that hot-swapped code calls to reach members that its classes did not have when they were loaded. */
public final class EditLinks {
    private static final ThreadLocal<Boolean> BLANK = new ThreadLocal<>();
    private static volatile @Nullable MethodHandle linker;

    private EditLinks() {}

    /** @param handle does the linking, and has the same parameters and result as {@link #linkEdited} */
    public static void install(MethodHandle handle) {
        linker = handle;
    }

    public static CallSite linkEdited(
            MethodHandles.Lookup caller, String name, MethodType type, int tag, String owner, String descriptor)
            throws Throwable {
        return (CallSite) Objects.requireNonNull(linker).invokeExact(caller, name, type, tag, owner, descriptor);
    }

    /**
     * Asks the next constructor that this thread calls to skip its body. Hot-swapped code makes such a "blank" call
     * where it does not want a superclass constructor to run, but the verifier requires one to be called.
     */
    public static void askForBlank() {
        BLANK.set(true);
    }

    /** Returns whether this thread has called {@link #askForBlank}, and clears that request. */
    public static boolean takeBlank() {
        boolean asked = BLANK.get() != null;
        BLANK.remove();
        return asked;
    }
}
