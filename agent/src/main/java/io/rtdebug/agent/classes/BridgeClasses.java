package io.rtdebug.agent.classes;

import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandles;

/** Defines the classes that probes call. Appending a jar to the boot class path instead would print a class-sharing warning on every start. */
public final class BridgeClasses {
    /** The internal name that {@code Bridge} has in the jar. A class literal would need the class before it is defined. */
    public static final String BRIDGE = "java/lang/RtdebugBridge";

    private BridgeClasses() {}

    /** @param names as in the source, each after its superclass */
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
