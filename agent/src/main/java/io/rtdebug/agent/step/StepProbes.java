package io.rtdebug.agent.step;

import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.agent.classes.ProgramJars;
import io.rtdebug.agent.code.MethodCode;
import io.rtdebug.agent.event.ProgramThread;
import io.rtdebug.agent.frame.FramePositions;
import io.rtdebug.agent.frame.LiveFrame;
import io.rtdebug.agent.site.ProbeDemand;
import io.rtdebug.agent.site.ProbePlan;
import io.rtdebug.agent.site.ProbePolicy;
import io.rtdebug.agent.site.ProbedClass;
import io.rtdebug.agent.transform.LoadedClasses;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.reload.EditedClass;
import io.rtdebug.console.reload.Edits;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Adds the full probes that are needed to step into a call. A full probe is code inserted at a line that can report the
 * line and read and write its local variables.
 *
 * <p>The probes must be in a method before the method is entered, so this class adds them to every method that the
 * current line could call. If it overlooks a method of the user's own code, the step still stops there by means of the
 * method's marks (probes that only report the line), but the user cannot assign that frame's variables.
 */
public final class StepProbes implements ProbeDemand {
    /** If the user's code has at most this many loaded classes, it is simplest to probe them all. */
    private static final int FEW_CLASSES = 40;

    private static final int MAX_OVERRIDERS = 60;
    /**
     * How many frames are searched for calls. Callers count too, because after a method returns, its caller may call
     * another method on the same line.
     */
    private static final int FRAMES_LOOKED_AT = 3;

    private static final String EVERY_METHOD = "*";
    private static final String LAMBDAS = "lambda$";

    private final LoadedClasses classes;
    private final ProbePolicy policy;
    private final FramePositions positions;

    private final Skips skips;

    /**
     * The threads that are stepping into calls. Each thread is mapped to a test of whether that thread is now running
     * code that steps skip.
     */
    private final Map<Thread, BooleanSupplier> entering = Collections.synchronizedMap(new IdentityHashMap<>());

    private final Map<String, Set<String>> methodsByClass = new ConcurrentHashMap<>();

    public StepProbes(LoadedClasses classes, ProbePolicy policy, FramePositions positions, Skips skips) {
        this.skips = skips;
        this.classes = classes;
        this.policy = policy;
        this.positions = positions;
        policy.add(this);
    }

    /** Returns whether a frame was entered with probes, and so will report its next line. */
    boolean canStopIn(Frame frame) {
        Class<?> type = frame.declaringClass();
        return !(frame instanceof LiveFrame live) || (policy.mayTouch(Type.getInternalName(type)) && live.hasProbes());
    }

    String howToProbe(Frame frame) {
        return ClassOrigins.isJdk(frame.declaringClass())
                ? "set a breakpoint in it"
                : positions.howToProbe(frame.declaringClass().getName());
    }

    /**
     * Adds full probes to each class that the current thread loads, until the returned action is run.
     *
     * @param isSkipping is called when a library class loads. If it returns true, the thread is in code that steps
     *     skip, and the class gets no probes
     */
    Runnable probeWhatThisThreadLoads(BooleanSupplier isSkipping) {
        Thread thread = Thread.currentThread();
        entering.put(thread, isSkipping);
        return () -> entering.remove(thread);
    }

    @Override
    public boolean concerns(
            String internalName, @Nullable String fileName, boolean own, @Nullable ProtectionDomain domain) {
        BooleanSupplier isSkipping = entering.get(Thread.currentThread());
        if (isSkipping != null
                && !ProgramThread.current().isInDebugger()
                && !skips.skips(internalName)
                && (own
                        || ProgramJars.isBootApplication(domain)
                        || ProgramJars.isMainJar(domain)
                        || !isSkipping.getAsBoolean())) {
            // The stepping thread is loading this class, and so may be about to enter it.
            methodsByClass
                    .computeIfAbsent(internalName, key -> ConcurrentHashMap.newKeySet())
                    .add(EVERY_METHOD);
        }
        return methodsByClass.containsKey(internalName);
    }

    @Override
    public void plan(ProbedClass probed, @Nullable ProtectionDomain domain, ProbePlan plan) {
        Set<String> names = methodsByClass.getOrDefault(probed.name(), Set.of());
        for (MethodCode method : Objects.requireNonNull(probed.code()).methods()) {
            if (names.contains(EVERY_METHOD)
                    || names.contains(method.name())
                    || (method.name().contains(LAMBDAS) && names.contains(LAMBDAS))) {
                plan.probeToStep(method.key());
            }
        }
    }

    void probeMethodOf(Frame frame) {
        methodsByClass
                .computeIfAbsent(Type.getInternalName(frame.declaringClass()), key -> ConcurrentHashMap.newKeySet())
                .add(frame.methodName());
        classes.retransform(Set.of(frame.declaringClass()));
    }

    void probeCallees(List<Frame> frames) {
        boolean entersJdk = ClassOrigins.isJdk(frames.get(0).declaringClass());
        Map<Class<?>, List<Handle>> calls = new LinkedHashMap<>();
        frames.stream()
                .filter(it -> !ClassOrigins.isJdk(it.declaringClass()) || (entersJdk && canStopIn(it)))
                .limit(FRAMES_LOOKED_AT)
                .forEach(it -> calls.computeIfAbsent(it.declaringClass(), key -> new ArrayList<>())
                        .addAll(positions.callsOnLine(it)));
        probe(calls);
    }

    /**
     * Adds full probes to the methods that the given calls may reach.
     *
     * @param calls the calls, grouped by the calling class. Methods of the JDK are probed only for calls that a JDK
     *     class makes
     */
    void probe(Map<Class<?>, List<Handle>> calls) {
        List<Class<?>> loaded = classes.all();
        // Classes are tracked by name, as several class loaders may have a class of the same name.
        Set<String> changed = new HashSet<>();
        BiConsumer<Class<?>, String> demand = (type, method) -> {
            boolean takesProbes = ClassOrigins.isJdk(type) ? classes.admit(type) : classes.isProbeable(type);
            for (String name :
                    takesProbes && !skips.skips(Type.getInternalName(type)) ? withCompanions(type) : Set.<String>of()) {
                Set<String> names = methodsByClass.computeIfAbsent(name, key -> ConcurrentHashMap.newKeySet());
                if (!names.contains(EVERY_METHOD) && names.add(method)) {
                    changed.add(name.replace('/', '.'));
                }
            }
        };

        List<Class<?>> own = loaded.stream()
                .filter(it -> classes.isProbeable(it) && ClassOrigins.isUsers(it))
                .toList();
        own.stream().filter(it -> own.size() <= FEW_CLASSES).forEach(it -> demand.accept(it, EVERY_METHOD));
        classes.retransform(loaded.stream()
                .filter(it -> changed.contains(it.getName()) && classes.isProbeable(it))
                .toList());
        changed.clear();
        calls.forEach((caller, made) -> {
            demand.accept(caller, LAMBDAS);
            made.forEach(call -> demandTargets(call, caller, loaded, demand));
        });
        classes.retransform(loaded.stream()
                .filter(it -> changed.contains(it.getName()) && (classes.isProbeable(it) || ClassOrigins.isJdk(it)))
                .toList());
    }

    private static Set<String> withCompanions(Class<?> type) {
        EditedClass edited = Edits.of(type);
        return edited == null
                ? Set.of(Type.getInternalName(type))
                : edited.written().keySet();
    }

    private static void demandTargets(
            Handle call, Class<?> caller, List<Class<?>> loaded, BiConsumer<Class<?>, String> demand) {
        String name = call.getOwner().replace('/', '.');
        // A class that is not loaded yet is probed when it loads.
        List<Class<?>> owners =
                loaded.stream().filter(it -> it.getName().equals(name)).toList();
        boolean dispatches = call.getTag() == Opcodes.H_INVOKEVIRTUAL || call.getTag() == Opcodes.H_INVOKEINTERFACE;
        List<Class<?>> overriders = loaded.stream()
                .filter(it -> dispatches
                        && (!ClassOrigins.isJdk(it) || it.getPackageName().equals(caller.getPackageName()))
                        && owners.stream().anyMatch(owner -> owner.isAssignableFrom(it)))
                .sorted(Comparator.comparing(it -> !it.getPackageName().equals(caller.getPackageName())))
                .limit(MAX_OVERRIDERS)
                .toList();
        for (Class<?> type : Stream.concat(owners.stream(), overriders.stream()).toList()) {
            if (type.isHidden()) {
                loaded.stream()
                        .filter(host -> type.getName().startsWith(host.getName() + "$$Lambda")
                                && (!ClassOrigins.isJdk(host) || ClassOrigins.isJdk(caller)))
                        .forEach(host -> demand.accept(host, LAMBDAS));
            }
            withSupertypes(type)
                    .filter(it -> !ClassOrigins.isJdk(it) || ClassOrigins.isJdk(caller))
                    .forEach(it -> demand.accept(it, call.getName()));
        }
    }

    private static Stream<Class<?>> withSupertypes(Class<?> type) {
        Stream<Class<?>> above = Stream.concat(
                Stream.<Class<?>>ofNullable(type.getSuperclass()), Arrays.<Class<?>>stream(type.getInterfaces()));
        return Stream.concat(Stream.of(type), above.flatMap(StepProbes::withSupertypes));
    }

    void completeMarks() {
        classes.completeMarks();
    }

    void release() {
        Set<String> names = Set.copyOf(methodsByClass.keySet());
        if (!names.isEmpty()) {
            methodsByClass.keySet().removeAll(names);
            classes.reprobe(type -> names.contains(Type.getInternalName(type)));
        }
    }
}
