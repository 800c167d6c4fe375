package io.rtdebug.agent.boot;

import java.io.File;
import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.net.URISyntaxException;
import java.net.URL;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The jar's entry points. This class is not part of the API: it is public only so that {@link VersionGate}, the JVM and
 * {@code RuntimeDebugger} can call it.
 */
public final class Launcher {
    private static final String BRIDGE_PREFIX = "java.lang.Rtdebug";
    private static final String STARTUP = "io.rtdebug.agent.Startup";
    private static final Object ATTACHING = new Object();

    private static volatile boolean present;
    private static boolean attachFailed;

    private Launcher() {}

    public static void premain(@Nullable String options, Instrumentation instrumentation) throws Exception {
        try {
            start(options, instrumentation, "premain");
        } catch (SecurityException refused) {
            // Only print a message, because any exception that premain throws ends the JVM.
            System.err.println("rtdebug: the SecurityManager keeps the debugger out, and the program runs without it ("
                    + refused.getMessage() + "); grant AllPermission to rtdebug.jar in the policy file");
        }
    }

    public static void agentmain(@Nullable String options, Instrumentation instrumentation) throws Exception {
        start(options, instrumentation, "agentmain");
    }

    public static void main(String[] arguments) throws Exception {
        Instrumentation instrumentation = CommandLineAgent.instrumentation;
        System.exit((Integer) (instrumentation == null ? new PrivateLoader(jar()) : loader(instrumentation))
                .loadClass(STARTUP)
                .getMethod("commandLine", String[].class, Instrumentation.class, File.class)
                .invoke(null, arguments, instrumentation, jar()));
    }

    /**
     * Loads the agent if it is not loaded yet. Returns whether the agent is loaded afterwards.
     *
     * @param toStop whether the agent is needed only to stop the program, in which case it is not loaded if
     *     {@code RTDEBUG_DISABLE} turns stops off
     */
    public static boolean ensureAgent(boolean toStop) {
        if (present) {
            return true;
        }
        synchronized (ATTACHING) {
            try {
                String disable = System.getenv("RTDEBUG_DISABLE");
                boolean disabled = toStop && disable != null && !disable.isEmpty() && !disable.equals("0");
                if (agentLoader() == null && !disabled && !attachFailed) {
                    attachFailed = !SelfAttach.attach();
                }
                present = agentLoader() != null;
            } catch (SecurityException refused) {
                if (!attachFailed) {
                    System.err.println("error: the SecurityManager keeps rtdebug out, so the program will not stop ("
                            + refused.getMessage() + ")");
                }
                attachFailed = true;
            }
            return present;
        }
    }

    /** Returns whether the environment has {@code RTDEBUG_DISABLE=fail}. */
    public static boolean refusesRun() {
        try {
            return "fail".equals(System.getenv("RTDEBUG_DISABLE"));
        } catch (SecurityException hidden) {
            return false;
        }
    }

    private static synchronized void start(@Nullable String options, Instrumentation instrumentation, String entry)
            throws ReflectiveOperationException, IOException {
        loader(instrumentation)
                .loadClass(STARTUP)
                .getMethod(entry, String.class, Instrumentation.class, File.class)
                .invoke(null, options, instrumentation, jar());
    }

    private static ClassLoader loader(Instrumentation instrumentation) throws IOException {
        ClassLoader loader = agentLoader();
        if (loader == null) {
            loader = new PrivateLoader(jar());
            Set<Module> ours = Set.of(loader.getUnnamedModule());
            Map<String, Set<Module>> opens = Map.of("java.lang", ours, "java.lang.invoke", ours);
            instrumentation.redefineModule(
                    Object.class.getModule(), Set.of(), Map.of("jdk.internal.misc", ours), opens, Set.of(), Map.of());
        }
        return loader;
    }

    // The bridge class may not be defined yet, so it is looked up by name. A direct reference that has once failed to
    // link would fail for ever.
    private static @Nullable ClassLoader agentLoader() {
        Class<?> bridge = Class.forName(Object.class.getModule(), BRIDGE_PREFIX + "Bridge");
        try {
            return bridge == null
                    ? null
                    : (ClassLoader) bridge.getMethod("agentLoader").invoke(null);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("another version of rtdebug is loaded in this JVM", e);
        }
    }

    static File jar() throws IOException {
        URL location = Launcher.class.getProtectionDomain().getCodeSource().getLocation();
        try {
            return new File(location.toURI());
        } catch (URISyntaxException | IllegalArgumentException e) {
            throw new IOException("rtdebug is not in a jar file of its own: " + location, e);
        }
    }
}
