package io.rtdebug.agent.transform;

import io.rtdebug.agent.classes.ClassLookup;
import io.rtdebug.agent.output.Journal;
import io.rtdebug.agent.output.Output;
import io.rtdebug.agent.site.ProbeTable;
import io.rtdebug.agent.site.ProbedClass;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Notices when the JVM rejects a class because of the probes (code that the debugger inserts), and tells the user. A
 * test runner may swallow the error and skip the class, so that a build which should fail would pass.
 */
public final class Rejections {
    /** Matches the class's name in the error messages of HotSpot's two verifiers and of its class file parser. */
    private static final String CULPRIT = "Location:\\s+([^\\s.]+)\\.|^\\(class: ([^\\s,]+),|in class file (\\S+)";

    private final ProbeTable table;
    private final Output output;
    private final @Nullable Journal journal;
    private final Set<String> judged = ConcurrentHashMap.newKeySet();

    /**
     * @param journal where events are noted for the {@code rtdebug run} command that started this JVM; null if the JVM
     *     was started in another way
     */
    public Rejections(ProbeTable table, Output output, @Nullable Journal journal) {
        this.table = table;
        this.output = output;
        this.journal = journal;
    }

    /**
     * Reports a rejected class if the probes are to blame.
     *
     * @param message the message of a {@code VerifyError} or a {@code ClassFormatError}
     */
    public void judge(String message) {
        Matcher culprit = Pattern.compile(CULPRIT).matcher(message);
        if (!culprit.find()) {
            return;
        }
        String name = culprit.group(culprit.group(1) != null ? 1 : culprit.group(2) != null ? 2 : 3);
        ProbedClass probed = table.newestWoven(name);
        if (probed == null || !judged.add(name) || isRejectedWithoutProbes(probed)) {
            return;
        }
        String binaryName = name.replace('/', '.');
        String reason = message.lines().findFirst().orElse("");
        output.error(apology(binaryName, reason));
        if (journal != null) {
            journal.note(Journal.Event.REJECTED, binaryName, reason);
        }
    }

    public static String apology(String className, String reason) {
        return "the JVM rejected " + className + " (" + reason + "). That is rtdebug's fault, and the results cannot be"
                + " trusted; the option exclude=" + className + " avoids it";
    }

    /**
     * Returns whether the JVM also rejects the original class. A program may load a bad class on purpose, as the tests
     * of a bytecode library do.
     */
    private static boolean isRejectedWithoutProbes(ProbedClass probed) {
        try {
            // Asking for its constructors links a class, and runs none of its code.
            var unused = Class.forName(probed.name().replace('/', '.'), false, new Originals(probed))
                    .getDeclaredConstructors();
            return false;
        } catch (VerifyError | ClassFormatError rejected) {
            return true;
        } catch (ClassNotFoundException | LinkageError | SecurityException cannotTell) {
            return false;
        }
    }

    /**
     * Defines fresh copies of a class and of the classes that it needs. The copies get no probes, because the agent
     * never instruments classes in its own class loaders.
     */
    private static final class Originals extends ClassLoader {
        private final ProbedClass probed;

        Originals(ProbedClass probed) {
            super(getPlatformClassLoader());
            this.probed = probed;
        }

        @Override
        protected Class<?> findClass(String name) throws ClassNotFoundException {
            String internalName = name.replace('.', '/');
            byte[] kept = internalName.equals(probed.name()) ? probed.bytes() : null;
            byte[] bytes = kept != null ? kept : ClassLookup.classFile(probed.loader(), internalName);
            return bytes != null
                    ? defineClass(name, bytes, 0, bytes.length)
                    : Objects.requireNonNullElse(probed.loader(), getParent()).loadClass(name);
        }
    }
}
