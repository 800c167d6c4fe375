package io.rtdebug.console.eval.link;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;

/** Finds what an {@code invokedynamic} instruction stands for, when it first runs. */
interface Linkage {
    /** The result is adapted to {@code type}. */
    MethodHandle link(MethodHandles.Lookup caller, MethodType type) throws Throwable;
}
