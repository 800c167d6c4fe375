package io.rtdebug.agent.transform;

import io.rtdebug.agent.boot.bridge.StackRoom;
import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.agent.classes.ClassSummary;
import io.rtdebug.agent.patch.ContainerPatch;
import io.rtdebug.agent.patch.EcjParserPatch;
import io.rtdebug.agent.patch.MockPatch;
import io.rtdebug.agent.patch.SourceLauncherPatch;
import io.rtdebug.agent.patch.TimeoutPatch;
import io.rtdebug.agent.site.ProbePlan;
import io.rtdebug.agent.site.ProbePolicy;
import io.rtdebug.agent.site.ProbeTable;
import io.rtdebug.agent.site.ProbedClass;
import io.rtdebug.agent.weave.TestRole;
import io.rtdebug.agent.weave.Weaver;
import io.rtdebug.console.jvm.WeakIdentityMap;
import io.rtdebug.console.render.LazyValues;
import java.io.File;
import java.lang.instrument.ClassFileTransformer;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Inserts probes, the code that reports to the debugger, into classes as they are loaded or retransformed. It also
 * patches a few particular classes: those of the JDK's source launcher, the parser of the Eclipse compiler (ECJ), the
 * timeout code of test frameworks, and Mockito.
 */
public final class ProbeTransformer implements ClassFileTransformer {
    private final ProbeTable table;
    private final ProbePolicy policy;
    private final File jar;
    private final Set<String> wanted = Collections.synchronizedSet(new HashSet<>());

    /** The threads on which the debugger is asking the JVM to change classes. */
    final List<Thread> askers = Collections.synchronizedList(new ArrayList<>());

    /** The classes that have been redefined or retransformed at the request of anything but the debugger. */
    final WeakIdentityMap<Class<?>, Boolean> changedByOthers = new WeakIdentityMap<>();
    // These two are created on first use, since only classes that are already loaded need them.
    private @Nullable Redefinitions redefinitions;
    private @Nullable ParameterNames parameterNames;

    public ProbeTransformer(ProbeTable table, ProbePolicy policy, File jar) {
        this.jar = jar;
        this.table = table;
        this.policy = policy;
    }

    private synchronized Redefinitions redefinitions() {
        if (redefinitions == null) {
            redefinitions = new Redefinitions();
        }
        return redefinitions;
    }

    synchronized ParameterNames parameterNames() {
        if (parameterNames == null) {
            parameterNames = new ParameterNames();
        }
        return parameterNames;
    }

    /**
     * From now on, inserts marks (probes that report the start of each line) even where they keep the JIT from inlining
     * a method. Returns the internal names of the classes that went without some marks until now.
     */
    Set<String> expectStops() {
        policy.expectStops();
        return table.takeClassesAwaitingMarks();
    }

    ProbePolicy policy() {
        return policy;
    }

    /** Lets a class of the JDK have probes when it is next retransformed; see {@link ProbePolicy#admit}. */
    void admit(Class<?> jdkClass) {
        policy.admit(jdkClass);
    }

    /**
     * Makes the next retransformation of a class keep its original bytes in the {@link ProbeTable}, even if it gets no
     * probes.
     */
    void want(String internalName) {
        wanted.add(internalName);
    }

    @Override
    public byte @Nullable [] transform(
            @Nullable Module module,
            @Nullable ClassLoader loader,
            @Nullable String givenName,
            @Nullable Class<?> redefined,
            @Nullable ProtectionDomain domain,
            byte[] bytes) {
        if (givenName != null && givenName.startsWith(SourceLauncherPatch.PACKAGE)) {
            return SourceLauncherPatch.apply(bytes, jar);
        }
        // These checks must use no other class of the agent, since that could be the very class that is being loaded.
        if (loader == getClass().getClassLoader()) {
            return EcjParserPatch.CLASS.equals(givenName) ? EcjParserPatch.apply(bytes) : null;
        }
        if (loader == null || ClassOrigins.isJdk(module, loader)) {
            return redefined != null && givenName != null && policy.isAdmitted(givenName)
                    ? transformJdk(ClassOrigins.orPlatform(loader), givenName, bytes)
                    : null;
        }
        String name = givenName != null ? givenName : ClassSummary.nameIn(bytes);
        if (name == null || ClassOrigins.isDebugger(loader, name)) {
            return null;
        }
        if (name.startsWith(LazyValues.PACKAGE)) {
            LazyValues.noteInUse();
        }
        byte[] current = bytes;
        boolean wasFollowing = ContainerPatch.follow(false);
        try {
            if (redefined != null) {
                if (!askers.contains(Thread.currentThread())) {
                    changedByOthers.put(redefined, true);
                }
                current = parameterNames().restore(redefined, current);
                current = redefinitions().current(redefined, current, table.versions(redefined));
            }
            byte[] probed = transform(loader, name, redefined != null, domain, current, false);
            current = probed == null ? current : probed;
            if (timesTests(name)) {
                current = TimeoutPatch.apply(current);
            } else if (name.equals(MockPatch.CLASS)) {
                current = MockPatch.apply(current);
            }
        } catch (RuntimeException | LinkageError | StackOverflowError e) {
            // Report the failure, since the JVM silently discards anything that a transformer throws.
            policy.failed(name, e.toString());
        } finally {
            ContainerPatch.follow(wasFollowing);
        }
        return current == bytes ? null : current;
    }

    private byte @Nullable [] transformJdk(ClassLoader loader, String name, byte[] bytes) {
        try {
            return transform(loader, name, true, null, bytes, true);
        } catch (RuntimeException | LinkageError | StackOverflowError e) {
            policy.failed(name, e.toString());
            return null;
        }
    }

    private static boolean timesTests(String name) {
        return ((name.startsWith("org/junit/jupiter/") || name.startsWith("org/junit/internal/runners/"))
                        && name.contains("Timeout"))
                || (name.startsWith("org/testng/internal/")
                        && (name.endsWith("/MethodInvocationHelper") || name.endsWith("/ThreadUtil")));
    }

    private byte @Nullable [] transform(
            ClassLoader loader,
            String name,
            boolean again,
            @Nullable ProtectionDomain domain,
            byte[] bytes,
            boolean isJdk) {
        ClassSummary summary;
        String fileName;
        try {
            summary = new ClassSummary(bytes);
            fileName = summary.fileName();
        } catch (IndexOutOfBoundsException malformed) {
            // The class file is malformed. Leave it to the JVM to throw its usual ClassFormatError.
            return null;
        }
        boolean touch = policy.mayTouch(name);
        boolean own = touch && ClassOrigins.isOwn(domain);
        boolean planned = touch && (summary.usesApi() || policy.concerns(name, fileName, own, domain, summary));
        boolean keep = again && wanted.remove(name);
        ProbedClass probed = own || planned || keep ? table.register(loader, name, fileName, bytes, isJdk) : null;
        if (probed == null) {
            return null;
        }
        if (!StackRoom.isAmple()) {
            if (planned) {
                policy.failed(name, "it was loaded by a thread that had almost no stack left");
            }
            return null;
        }
        if (planned || again) {
            probed.keep(bytes, domain);
        }
        if (summary.usesApi()) {
            policy.expectStops();
        }
        ProbePlan plan = new ProbePlan(own, !policy.expectsStops());
        if (planned) {
            if (summary.usesApi()) {
                plan.probeApiCalls(Objects.requireNonNull(probed.code()));
            }
            policy.plan(probed, own, domain, summary, plan);
            // If the class was compiled without -g, recover its variables' names and types from source now, because a
            // probe that knows a variable's declared type can assign it any value of that type. Classes that the
            // condition below leaves out get their variables later, when a thread stops.
            if (plan.expectsStop(own) || (own && policy.isIncluded(name))) {
                Objects.requireNonNull(probed.code()).findNames();
            }
        }
        plan.hasTests = plan.recordedFields() != null && TestRole.hasTests(summary);
        return plan.marks || plan.hasFullProbes() || plan.recordedFields() != null
                ? Weaver.weave(bytes, summary, probed, plan, policy)
                : null;
    }
}
