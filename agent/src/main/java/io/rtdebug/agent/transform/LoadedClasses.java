package io.rtdebug.agent.transform;

import io.rtdebug.agent.boot.bridge.Bridge;
import io.rtdebug.agent.classes.ClassLookup;
import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.agent.code.ClassCode;
import io.rtdebug.agent.code.MissingVariables;
import io.rtdebug.agent.output.Output;
import io.rtdebug.agent.patch.ExceptionHooks;
import io.rtdebug.agent.patch.HookInserter;
import io.rtdebug.agent.site.JdkLimits;
import io.rtdebug.agent.site.ProbeTable;
import io.rtdebug.agent.site.ProbedClass;
import io.rtdebug.console.jvm.PrivateAccess;
import io.rtdebug.console.model.Classes;
import io.rtdebug.console.reload.Edits;
import java.lang.instrument.ClassDefinition;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The program's classes: finds them, reads them, and has them transformed again. */
public final class LoadedClasses implements Classes {
    private final Instrumentation instrumentation;
    private final ProbeTable table;
    private final ProbeTransformer transformer;

    private final Output output;
    private final boolean isInBuildTool;
    private final AtomicReference<@Nullable Predicate<Class<?>>> loadedBefore = new AtomicReference<>();
    private final Set<Class<?>> ofJdk = ConcurrentHashMap.newKeySet();
    private final AtomicBoolean hasHooks = new AtomicBoolean();

    public LoadedClasses(
            Instrumentation instrumentation,
            ProbeTable table,
            ProbeTransformer transformer,
            Output output,
            boolean isInBuildTool) {
        this.isInBuildTool = isInBuildTool;
        this.output = output;
        this.instrumentation = instrumentation;
        this.table = table;
        this.transformer = transformer;
    }

    @Override
    public List<Class<?>> loaded() {
        List<Class<?>> classes = new ArrayList<>();
        for (Class<?> type : instrumentation.getAllLoadedClasses()) {
            if (!type.isArray() && !type.isHidden() && !ClassOrigins.isDebugger(type)) {
                classes.add(type);
            }
        }
        return classes;
    }

    /** Hidden ones and the debugger's too. */
    public List<Class<?>> all() {
        return List.<Class<?>>of(instrumentation.getAllLoadedClasses());
    }

    /** The loaded classes that could take probes. */
    public List<Class<?>> probeable() {
        List<Class<?>> classes = new ArrayList<>();
        for (Class<?> type : instrumentation.getAllLoadedClasses()) {
            if (isProbeable(type)) {
                classes.add(type);
            }
        }
        return classes;
    }

    /** Lets a class of the JDK take probes when it is retransformed. False if it cannot. */
    public boolean admit(Class<?> jdkClass) {
        if (!instrumentation.isModifiableClass(jdkClass)
                || JdkLimits.whyNoProbes(ClassOrigins.internalName(jdkClass), "") != null) {
            return false;
        }
        // Its probes must not be the first to ask for the agent, whose making runs the JDK's code.
        Bridge.agent();
        transformer.admit(jdkClass);
        ofJdk.add(jdkClass);
        return true;
    }

    public boolean isProbeable(Class<?> type) {
        return !ClassOrigins.isJdk(type) && instrumentation.isModifiableClass(type) && !ClassOrigins.isDebugger(type);
    }

    @Override
    public byte @Nullable [] bytes(@Nullable ClassLoader loader, String internalName) {
        byte[] file = ClassLookup.classFile(loader, internalName);
        Class<?> type = loader == null ? null : ClassLookup.findLoaded(loader, internalName.replace('/', '.'));
        if (type == null || !isProbeable(type) || Edits.of(type) != null) {
            return file;
        }
        // The file may be missing, or have been rebuilt since it was loaded. It is still the first choice, because
        // the bytes that the JVM reconstitutes lack some attributes.
        List<ProbedClass> versions = table.versions(type);
        ClassCode code = versions.isEmpty() ? null : versions.get(0).code();
        if (code != null && code.missing != null && code.missing.hasFoundNames()) {
            return code.missing.classFile();
        }
        if (file != null && (versions.isEmpty() || versions.get(0).checksum == ProbeTable.checksum(file))) {
            return file;
        }
        byte[] running = original(type);
        return running == null ? file : running;
    }

    @Override
    public byte[] withVariables(byte[] classFile) {
        MissingVariables missing = new ClassCode(classFile).missing;
        return missing == null ? classFile : missing.classFile();
    }

    /** What a loaded class runs, before our probes but after those of agents that came earlier. */
    public byte @Nullable [] original(Class<?> type) {
        if (!isProbeable(type)) {
            return ClassLookup.classFile(type.getClassLoader(), ClassOrigins.internalName(type));
        }
        List<ProbedClass> versions = table.versions(type);
        if (versions.isEmpty() || versions.get(0).bytes() == null) {
            transformer.want(ClassOrigins.internalName(type));
            retransform(List.of(type));
            versions = table.versions(type);
        }
        return versions.isEmpty() ? null : versions.get(0).bytes();
    }

    /** If it throws, the classes must be retransformed. */
    public void redefine(List<ClassDefinition> definitions) throws ClassNotFoundException, UnmodifiableClassException {
        instrumentation.redefineClasses(definitions.toArray(new ClassDefinition[0]));
        definitions.forEach(
                it -> transformer.parameterNames().replace(it.getDefinitionClass(), it.getDefinitionClassFile()));
    }

    /**
     * Leaves classes that were loaded before the agent to {@link #completeMarks}. A frame whose class is retransformed is never
     * compiled again and loses its line in stack traces, which is too much to pay for a look at the threads.
     */
    public void probeWhenNeeded(Predicate<Class<?>> which) {
        loadedBefore.set(which);
    }

    /** Puts in the marks that were held back while no stop was in sight. */
    public void completeMarks() {
        Predicate<Class<?>> earlier = loadedBefore.getAndSet(null);
        if (earlier != null) {
            reprobe(earlier);
        }
        Set<String> names = transformer.expectStops();
        if (!names.isEmpty()) {
            reprobe(type -> names.contains(ClassOrigins.internalName(type)));
        }
    }

    /** From now on, the agent hears of each {@link Hook}. */
    public void installHooks() {
        if (hasHooks.getAndSet(true)) {
            return;
        }
        HookInserter inserter = new HookInserter(transformer.policy());
        instrumentation.addTransformer(inserter, true);
        // These two are loaded now, since a class that is first needed inside a transformer is not transformed.
        Set<Class<?>> hooked = new HashSet<>(List.of(VerifyError.class, ClassFormatError.class));
        for (Class<?> type : instrumentation.getAllLoadedClasses()) {
            if (type.getClassLoader() != null && inserter.concerns(ClassOrigins.internalName(type))) {
                hooked.add(type);
            }
        }
        retransform(hooked);
    }

    /** Installs the {@link ExceptionHooks}. */
    public void hookExceptions() {
        if (isInBuildTool) {
            // The hooks would be in the tool's exceptions too. The traps still see all that reaches the user's code.
            return;
        }

        instrumentation.addTransformer(new ExceptionHooks(transformer.policy()), true);
        // Not a stream, since premain may come here.
        List<Class<?>> hooked = new ArrayList<>();
        for (Class<?> type : instrumentation.getAllLoadedClasses()) {
            if (ExceptionHooks.concerns(type) && instrumentation.isModifiableClass(type)) {
                hooked.add(type);
            }
        }
        retransform(hooked);
    }

    /** Brings the probes of some of the loaded classes up to date, and tells the user of any that the JVM refuses. */
    public void reprobe(Predicate<Class<?>> which) {
        List<Class<?>> chosen = new ArrayList<>();
        List<Class<?>> candidates = probeable();
        candidates.addAll(ofJdk);
        for (Class<?> type : candidates) {
            if (which.test(type)) {
                chosen.add(type);
            }
        }
        for (Map.Entry<Class<?>, String> failure : retransform(chosen).entrySet()) {
            // One that cannot be linked or initialised runs no code, and so needs no probes.
            if (PrivateAccess.isInitialised(failure.getKey())) {
                output.notice("cannot change the probes of " + failure.getKey().getName() + ": " + failure.getValue());
            }
        }
    }

    /** Brings the classes' probes up to date. Gives the reason for each class that the JVM refused. */
    public Map<Class<?>, String> retransform(Collection<Class<?>> classes) {
        Map<Class<?>, String> failures = new LinkedHashMap<>();
        for (Class<?> type : classes) {
            transformer.parameterNames().save(type);
        }
        try {
            if (!classes.isEmpty()) {
                instrumentation.retransformClasses(classes.toArray(new Class<?>[0]));
            }
        } catch (UnmodifiableClassException | RuntimeException | LinkageError | InternalError e) {
            // The JVM changes all or none, so one class that cannot be linked must not hold back the rest.
            for (Class<?> type : classes) {
                failures.putAll(classes.size() == 1 ? Map.of(type, whyRefused(type, e)) : retransform(List.of(type)));
            }
        }
        return failures;
    }

    private static String whyRefused(Class<?> type, Throwable refusal) {
        return refusal instanceof InternalError && !PrivateAccess.isInitialised(type)
                ? "its initialiser has failed"
                : refusal.toString();
    }
}
