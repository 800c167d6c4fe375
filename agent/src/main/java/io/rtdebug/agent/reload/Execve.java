package io.rtdebug.agent.reload;

import io.rtdebug.console.jvm.PrivateAccess;
import java.io.File;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Replaces this JVM with a new one by calling {@code execve}. The new JVM inherits the process, terminal and standard
 * streams, and nothing of the old JVM is left to hold a port or a lock. The foreign function API differs between JDK 17
 * and later JDKs, so it is called by reflection.
 */
final class Execve {
    static final Charset PLATFORM = Charset.forName(System.getProperty("sun.jnu.encoding", "UTF-8"));

    private static final int F_SETFD = 2;
    private static final int FD_CLOEXEC = 1;
    private static final int FIRST_OWN_DESCRIPTOR = 3;

    private Execve() {}

    /** Replaces this process with the given command. Returns only if the process could not be replaced. */
    static void replaceProcess(List<String> command, Map<String, String> environment) {
        String[] descriptors = new File("/proc/self/fd").list();
        if (descriptors == null) {
            return;
        }
        try {
            MethodHandle fcntl = function("fcntl");
            for (String descriptor : Objects.requireNonNull(new File("/proc/self/fd").list())) {
                if (Long.parseLong(descriptor) >= FIRST_OWN_DESCRIPTOR) {
                    fcntl.invoke(Long.parseLong(descriptor), (long) F_SETFD, (long) FD_CLOEXEC);
                }
            }
            List<String> variables = environment.entrySet().stream()
                    .map(it -> it.getKey() + "=" + it.getValue())
                    .toList();
            function("execve").invoke(toCString(command.get(0)), toCStrings(command), toCStrings(variables));
        } catch (Throwable notOnThisJvm) {
            // The caller falls back to starting the new JVM as a child process.
        }
    }

    /**
     * Returns a handle for the named C function, treated as taking three {@code long} values and returning a
     * {@code long}.
     */
    private static MethodHandle function(String name) throws Throwable {
        boolean incubating = Runtime.version().feature() == 17;
        if (incubating && ModuleLayer.boot().findModule("jdk.incubator.foreign").isEmpty()) {
            call(Class.forName("jdk.internal.module.Modules"), null, "loadModule", "jdk.incubator.foreign");
        }
        call(
                Module.class,
                null,
                incubating ? "implAddEnableNativeAccessAllUnnamed" : "implAddEnableNativeAccessToAllUnnamed");
        String api = incubating ? "jdk.incubator.foreign." : "java.lang.foreign.";
        Class<?> linkers = Class.forName(api + (incubating ? "CLinker" : "Linker"));
        Class<?> layouts = Class.forName(api + "MemoryLayout");
        Object word = incubating
                ? linkers.getField("C_LONG").get(null)
                : Class.forName(api + "ValueLayout").getField("JAVA_LONG").get(null);
        Object[] words = (Object[]) java.lang.reflect.Array.newInstance(layouts, 3);
        Arrays.fill(words, word);
        Class<?> descriptors = Class.forName(api + "FunctionDescriptor");
        Object descriptor =
                descriptors.getMethod("of", layouts, words.getClass()).invoke(null, word, words);
        Object linker = incubating
                ? call(Class.forName("jdk.internal.foreign.abi.SharedUtils"), null, "getSystemLinker")
                : linkers.getMethod("nativeLinker").invoke(null);
        Object lookup = incubating
                ? call(Class.forName("jdk.internal.foreign.SystemLookup"), null, "getInstance")
                : linkers.getMethod("defaultLookup").invoke(linker);
        Object address = ((Optional<?>) Class.forName(api + "SymbolLookup")
                        .getMethod(incubating ? "lookup" : "find", String.class)
                        .invoke(lookup, name))
                .orElseThrow();
        if (incubating) {
            MethodType type = MethodType.methodType(long.class, long.class, long.class, long.class);
            return (MethodHandle) linkers.getMethod(
                            "downcallHandle", Class.forName(api + "Addressable"), MethodType.class, descriptors)
                    .invoke(linker, address, type, descriptor);
        }
        Object noOptions = java.lang.reflect.Array.newInstance(Class.forName(api + "Linker$Option"), 0);
        return (MethodHandle) linkers.getMethod(
                        "downcallHandle", Class.forName(api + "MemorySegment"), descriptors, noOptions.getClass())
                .invoke(linker, address, descriptor, noOptions);
    }

    private static long toCStrings(List<String> texts) throws Throwable {
        long array = (Long) unsafe("allocateMemory", (texts.size() + 1L) * Long.BYTES);
        for (int i = 0; i <= texts.size(); i++) {
            unsafe("putLong", array + (long) i * Long.BYTES, i == texts.size() ? 0L : toCString(texts.get(i)));
        }
        return array;
    }

    private static long toCString(String text) throws Throwable {
        byte[] bytes = (text + "\0").getBytes(PLATFORM);
        long address = (Long) unsafe("allocateMemory", (long) bytes.length);
        Object unsafe = call(Class.forName("jdk.internal.misc.Unsafe"), null, "getUnsafe");
        MethodHandle putByte = PrivateAccess.lookup()
                .bind(unsafe, "putByte", MethodType.methodType(void.class, long.class, byte.class));
        for (int i = 0; i < bytes.length; i++) {
            putByte.invoke(address + i, bytes[i]);
        }
        return address;
    }

    private static Object unsafe(String method, Object... arguments) throws Throwable {
        Class<?> type = Class.forName("jdk.internal.misc.Unsafe");
        return call(type, call(type, null, "getUnsafe"), method, arguments);
    }

    private static Object call(Class<?> type, @Nullable Object receiver, String name, Object... arguments)
            throws Throwable {
        Method method = Arrays.stream(type.getDeclaredMethods())
                .filter(it -> it.getName().equals(name) && it.getParameterCount() == arguments.length)
                .findFirst()
                .orElseThrow();
        MethodHandle handle = PrivateAccess.lookup().unreflect(method);
        return (receiver == null ? handle : handle.bindTo(receiver)).invokeWithArguments(arguments);
    }
}
