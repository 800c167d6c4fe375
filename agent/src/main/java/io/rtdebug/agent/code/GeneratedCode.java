package io.rtdebug.agent.code;

import org.objectweb.asm.Opcodes;

/**
 * Tells the code that a compiler made up from the user's. It has line numbers too, but of lines that it does not run, so
 * it takes no breakpoint and no step.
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

    /** Bridges, accessors, the tables of switches over enums, and an enum's {@code values} and {@code valueOf}. */
    public boolean isWhole(int access, String name, String descriptor) {
        if ((access & Opcodes.ACC_BRIDGE) != 0
                || (name.equals("<clinit>") && (classAccess & Opcodes.ACC_SYNTHETIC) != 0)) {
            return true;
        }
        if ((access & Opcodes.ACC_SYNTHETIC) != 0) {
            // Before Java 11, a private constructor's accessor is one with a spare parameter of an anonymous class.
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
     * Whether a method's first line is not its own. An anonymous class's constructor has the line of the {@code new};
     * later lines in it are those of the class's initialisers, and earlier ones are a slip of javac 25's.
     */
    public boolean borrowsFirstLine(String name) {
        return isAnonymous && name.equals("<init>");
    }
}
