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
import java.lang.instrument.ClassFileTransformer;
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

/**
 * Finds the program's loaded classes, reads their bytes, and retransforms them to update their probes, the code that
 * the debugger inserts.
 */
public final class LoadedClasses implements Classes {
    private final Instrumentation instrumentation;
    private final ProbeTable table;
    private final ProbeTransformer transformer;

    private final Output output;
    private final boolean isInBuildTool;
    private final AtomicReference<@Nullable Predicate<Class<?>>> loadedBefore = new AtomicReference<>();
    private final Set<Class<?>> admitted = ConcurrentHashMap.newKeySet();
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

    /** Returns every loaded class, including hidden classes and the debugger's own. */
    public List<Class<?>> all() {
        return List.<Class<?>>of(instrumentation.getAllLoadedClasses());
    }

    /** Returns the loaded classes that could take probes, leaving out the JDK's. */
    public List<Class<?>> probeable() {
        List<Class<?>> classes = new ArrayList<>();
        for (Class<?> type : instrumentation.getAllLoadedClasses()) {
            if (isProbeable(type)) {
                classes.add(type);
            }
        }
        return classes;
    }

    /**
     * Lets a class of the JDK take probes when it is next retransformed. Returns false if the class cannot take any.
     */
    public boolean admit(Class<?> jdkClass) {
        if (!instrumentation.isModifiableClass(jdkClass)
                || JdkLimits.whyNoProbes(ClassOrigins.internalName(jdkClass), "") != null) {
            return false;
        }
        // Create the agent now. Creating it runs JDK code, so it must not be left to the first probe that runs in a JDK
        // class.
        Bridge.agent();
        transformer.admit(jdkClass);
        admitted.add(jdkClass);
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
        // The class file may be missing, or may have been rebuilt since the class was loaded. If the file still matches
        // the loaded class, the file is preferred, because the bytes that the JVM reconstitutes lack some attributes.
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

    /**
     * Returns the bytes of a loaded class without our probes, but with the changes of agents that ran before ours.
     * Returns null if the bytes cannot be found.
     */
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

    public void addTransformer(ClassFileTransformer another) {
        instrumentation.addTransformer(another, true);
    }

    /** Returns whether another tool, such as a mocking library, has changed a class since it was loaded. */
    public boolean isChangedByAnotherTool(Class<?> type) {
        return transformer.changedByOthers.get(type) != null;
    }

    /**
     * Hot swaps classes. If this throws, the caller must retransform the classes, because the agent's transformer may
     * have taken the rejected versions to be the running ones.
     */
    public void redefine(List<ClassDefinition> definitions) throws ClassNotFoundException, UnmodifiableClassException {
        transformer.askers.add(Thread.currentThread());
        try {
            instrumentation.redefineClasses(definitions.toArray(new ClassDefinition[0]));
        } finally {
            transformer.askers.remove(Thread.currentThread());
        }
        definitions.forEach(
                it -> transformer.parameterNames().replace(it.getDefinitionClass(), it.getDefinitionClassFile()));
    }

    /**
     * Puts off probing classes that were loaded before the agent, until {@link #completeMarks} is called. Once a class
     * is retransformed, its running frames are never JIT-compiled again and lose their line numbers in stack traces.
     * That is too high a price if the user only wants to look at the threads.
     */
    public void probeWhenNeeded(Predicate<Class<?>> which) {
        loadedBefore.set(which);
    }

    /** Inserts the marks (probes that report the start of each line) that were left out while no stop was expected. */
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

    /**
     * Patches the methods of test frameworks and of the JDK that the enum {@code Hook} lists, so that they report their
     * calls to the agent, unless that has been done already.
     */
    public void installHooks() {
        if (hasHooks.getAndSet(true)) {
            return;
        }
        HookInserter inserter = new HookInserter(transformer.policy());
        instrumentation.addTransformer(inserter, true);
        // Load these two classes now, since a class that is first needed inside a transformer is not transformed.
        Set<Class<?>> hooked = new HashSet<>(List.of(VerifyError.class, ClassFormatError.class));
        for (Class<?> type : instrumentation.getAllLoadedClasses()) {
            if (type.getClassLoader() != null && inserter.concerns(ClassOrigins.internalName(type))) {
                hooked.add(type);
            }
        }
        retransform(hooked);
    }

    /**
     * Installs the {@link ExceptionHooks}, which make the constructors of exceptions report to the agent, and make
     * {@code Thread} report an uncaught exception.
     */
    public void hookExceptions() {
        if (isInBuildTool) {
            // Install no hooks in a build tool's JVM, since they would affect the tool's own exceptions too. The
            // handlers that are inserted into the user's code still see every exception that reaches that code.
            return;
        }

        instrumentation.addTransformer(new ExceptionHooks(transformer.policy()), true);
        // Not a stream, since this may run during premain, where linking lambdas would slow the start-up.
        List<Class<?>> hooked = new ArrayList<>();
        for (Class<?> type : instrumentation.getAllLoadedClasses()) {
            if (ExceptionHooks.concerns(type) && instrumentation.isModifiableClass(type)) {
                hooked.add(type);
            }
        }
        retransform(hooked);
    }

    /**
     * Brings the probes of the matching loaded classes up to date, and tells the user of any class that the JVM
     * refuses.
     */
    public void reprobe(Predicate<Class<?>> which) {
        List<Class<?>> chosen = new ArrayList<>();
        List<Class<?>> candidates = probeable();
        candidates.addAll(admitted);
        for (Class<?> type : candidates) {
            if (which.test(type)) {
                chosen.add(type);
            }
        }
        for (Map.Entry<Class<?>, String> failure : retransform(chosen).entrySet()) {
            // Report only initialised classes. A class that cannot be linked or initialised runs no code, and so needs
            // no probes.
            if (PrivateAccess.isInitialised(failure.getKey())) {
                output.notice("cannot change the probes of " + failure.getKey().getName() + ": " + failure.getValue());
            }
        }
    }

    /** Brings the classes' probes up to date. Returns the reason for each class that the JVM refused. */
    public Map<Class<?>, String> retransform(Collection<Class<?>> classes) {
        Map<Class<?>, String> failures = new LinkedHashMap<>();
        for (Class<?> type : classes) {
            transformer.parameterNames().save(type);
        }
        transformer.askers.add(Thread.currentThread());
        try {
            if (!classes.isEmpty()) {
                instrumentation.retransformClasses(classes.toArray(new Class<?>[0]));
            }
        } catch (UnmodifiableClassException | RuntimeException | LinkageError | InternalError e) {
            // The JVM retransforms all of the classes or none. Retry them one by one, so that a class that cannot be
            // linked does not hold back the rest.
            for (Class<?> type : classes) {
                failures.putAll(classes.size() == 1 ? Map.of(type, whyRefused(type, e)) : retransform(List.of(type)));
            }
        } finally {
            transformer.askers.remove(Thread.currentThread());
        }
        return failures;
    }

    private static String whyRefused(Class<?> type, Throwable refusal) {
        return refusal instanceof InternalError && !PrivateAccess.isInitialised(type)
                ? "its initialiser has failed"
                : refusal.toString();
    }
}
