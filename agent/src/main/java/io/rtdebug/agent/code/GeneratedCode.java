package io.rtdebug.agent.code;

import org.objectweb.asm.Opcodes;

/**
 * Recognises code that the compiler generated rather than the user wrote. Such code has line numbers too, but it does
 * not run the source on those lines, so breakpoints and steps do not stop in it.
 */
public final class GeneratedCode {
    private final String owner;
    private final int classAccess;
    private final boolean isAnonymous;

    public GeneratedCode(String owner, int classAccess, boolean isAnonymous) {
        this.owner = owner;
        this.classAccess = classAccess;
        this.isAnonymous = isAnonymous;
    }

    /**
     * Returns whether a whole method is generated: a bridge method, a synthetic accessor, the table for a switch over
     * an enum, or an enum's {@code values} or {@code valueOf}.
     */
    public boolean isGeneratedMethod(int access, String name, String descriptor) {
        if ((access & Opcodes.ACC_BRIDGE) != 0
                || (name.equals("<clinit>") && (classAccess & Opcodes.ACC_SYNTHETIC) != 0)) {
            return true;
        }
        if ((access & Opcodes.ACC_SYNTHETIC) != 0) {
            // Before Java 11, the accessor of a private constructor is another constructor, with an extra last
            // parameter whose type is an anonymous class.
            boolean accessesConstructor = name.equals("<init>")
                    && descriptor.length() > 4
                    && Character.isDigit(descriptor.charAt(descriptor.length() - 4));
            return accessesConstructor
                    || name.startsWith("access$")
                    || (name.startsWith("$") && !name.startsWith("$anonfun"));
        }
        return (classAccess & Opcodes.ACC_ENUM) != 0
                && ((name.equals("values") && descriptor.equals("()[L" + owner + ";"))
                        || (name.equals("valueOf") && descriptor.equals("(Ljava/lang/String;)L" + owner + ";")));
    }

    /**
     * Returns whether the first line number of the named method is that of source code outside the method. That is so
     * for an anonymous class's constructor, which has the line of the {@code new} expression. Higher line numbers in
     * that constructor belong to the class's initialisers, and lower ones are a mistake of javac 25.
     */
    public boolean borrowsFirstLine(String name) {
        return isAnonymous && name.equals("<init>");
    }
}
