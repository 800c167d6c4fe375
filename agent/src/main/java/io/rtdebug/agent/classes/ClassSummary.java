package io.rtdebug.agent.classes;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;

/**
 * Reads a few facts from a class file, chiefly from its constant pool, without ASM. For nearly every class, these facts
 * are enough to decide that it needs no instrumentation.
 */
public final class ClassSummary {
    public static final String API = "io/rtdebug/RuntimeDebugger";

    private static final int POOL_COUNT = 8;
    private static final int UTF8 = 1;
    private static final int LONG = 5;
    private static final int DOUBLE = 6;
    // The size in bytes of each kind of constant that has a fixed size, indexed by its tag (JVMS 4.4).
    private static final byte[] SIZES = {0, 0, 0, 5, 5, 9, 9, 3, 3, 5, 5, 5, 5, 0, 0, 4, 3, 5, 5, 3, 3};

    private final byte[] bytes;
    private final int[] offsets;
    private final int poolEnd;
    private boolean usesApi;

    public ClassSummary(byte[] bytes) {
        this.bytes = bytes;
        offsets = new int[u2(POOL_COUNT)];
        int at = POOL_COUNT + 2;
        for (int index = 1; index < offsets.length; index++) {
            offsets[index] = at;
            int tag = bytes[at];
            if (tag == UTF8) {
                int length = u2(at + 1);
                usesApi |= length == API.length() && isText(at + 3, API);
                at += 3 + length;
            } else {
                at += SIZES[tag];
                index += tag == LONG || tag == DOUBLE ? 1 : 0;
            }
        }
        poolEnd = at;
    }

    /**
     * Returns the internal name of the class that a class file defines, or null if the bytes are not a class file. This
     * is needed when a class loader defines a class without giving the class's name.
     */
    public static @Nullable String nameIn(byte[] bytes) {
        try {
            return new ClassReader(bytes).getClassName();
        } catch (IllegalArgumentException | IndexOutOfBoundsException malformed) {
            return null;
        }
    }

    public boolean usesApi() {
        return usesApi;
    }

    /** Returns whether the constant pool contains a name. Code can use a member only if its name is in the pool. */
    public boolean mentions(String name) {
        byte[] text = name.getBytes(StandardCharsets.UTF_8);
        for (int at : offsets) {
            if (at > 0
                    && bytes[at] == UTF8
                    && u2(at + 1) == text.length
                    && Arrays.equals(bytes, at + 3, at + 3 + text.length, text, 0, text.length)) {
                return true;
            }
        }
        return false;
    }

    /** Returns the {@code SourceFile} attribute without any folders, or null if the class has no such attribute. */
    public @Nullable String fileName() {
        int at = poolEnd + 6;
        at += 2 + 2 * u2(at);
        at = skipMembers(skipMembers(at));
        for (int left = u2(at), attribute = at + 2; left > 0; left--, attribute = skipAttribute(attribute)) {
            if (isAttribute(attribute, "SourceFile")) {
                int value = offsets[u2(attribute + 6)];
                String file = new String(bytes, value + 3, u2(value + 1), StandardCharsets.UTF_8);
                return file.substring(file.lastIndexOf('/') + 1);
            }
        }
        return null;
    }

    /**
     * The sizes in a method's {@code Code} attribute. All are 0 for a method without code.
     *
     * @param slots the number of local variable slots
     * @param bytes the length of the bytecode
     * @param lines the number of entries in the line number table
     */
    public record Code(int slots, int bytes, int lines) {}

    /** Returns the sizes of each method, in the order of the class file. */
    public Code[] methods() {
        int at = poolEnd + 6;
        at = skipMembers(at + 2 + 2 * u2(at));
        Code[] methods = new Code[u2(at)];
        Arrays.fill(methods, new Code(0, 0, 0));
        at += 2;
        for (int method = 0; method < methods.length; method++) {
            int attributes = u2(at + 6);
            for (at += 8; attributes > 0; attributes--, at = skipAttribute(at)) {
                if (isAttribute(at, "Code")) {
                    methods[method] = code(at);
                }
            }
        }
        return methods;
    }

    // JVMS 4.7.3
    private Code code(int attribute) {
        int length = u2(attribute + 12);
        int handlers = attribute + 14 + length;
        int at = handlers + 2 + 8 * u2(handlers);
        int lines = 0;
        for (int left = u2(at), inner = at + 2; left > 0; left--, inner = skipAttribute(inner)) {
            lines += isAttribute(inner, "LineNumberTable") ? u2(inner + 6) : 0;
        }
        return new Code(u2(attribute + 8), length, lines);
    }

    private boolean isAttribute(int attribute, String name) {
        int text = offsets[u2(attribute)];
        return u2(text + 1) == name.length() && isText(text + 3, name);
    }

    private int skipMembers(int start) {
        int at = start + 2;
        for (int members = u2(start); members > 0; members--) {
            int attributes = u2(at + 6);
            at += 8;
            for (; attributes > 0; attributes--) {
                at = skipAttribute(at);
            }
        }
        return at;
    }

    private int skipAttribute(int at) {
        return at + 6 + (u2(at + 2) << 16 | u2(at + 4));
    }

    private boolean isText(int at, String ascii) {
        for (int i = 0; i < ascii.length(); i++) {
            if (bytes[at + i] != ascii.charAt(i)) {
                return false;
            }
        }
        return true;
    }

    private int u2(int at) {
        return (bytes[at] & 0xFF) << 8 | (bytes[at + 1] & 0xFF);
    }
}
