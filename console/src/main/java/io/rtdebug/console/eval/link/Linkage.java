package io.rtdebug.console.eval.link;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;

/** Supplies the target of an {@code invokedynamic} instruction when the instruction first runs. */
interface Linkage {
    /** Returns the target. Its type need not match exactly, since it is adapted to {@code type} afterwards. */
    MethodHandle link(MethodHandles.Lookup caller, MethodType type) throws Throwable;
}
