package io.rtdebug.agent.classes;

import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandles;

/**
 * Defines the bridge classes, which the debugger's inserted code calls, in the package {@code java.lang}. Appending a
 * jar to the boot class path instead would print a class-sharing warning on every start.
 */
public final class BridgeClasses {
    /**
     * The internal name that the build gives the class {@code Bridge}. It is a string because a class literal would
     * need the class before {@link #define} has defined it.
     */
    public static final String BRIDGE = "java/lang/RtdebugBridge";

    private BridgeClasses() {}

    /**
     * Defines the named classes in {@code java.lang}.
     *
     * @param names simple names as in the source, without the prefix {@code Rtdebug}; a superclass must come before its
     *     subclasses
     */
    public static void define(String... names) throws IOException, IllegalAccessException {
        MethodHandles.Lookup javaLang = MethodHandles.privateLookupIn(Object.class, MethodHandles.lookup());
        for (String name : names) {
            try (InputStream in =
                    BridgeClasses.class.getClassLoader().getResourceAsStream("java/lang/Rtdebug" + name + ".class")) {
                javaLang.defineClass(in.readAllBytes());
            }
        }
    }
}
