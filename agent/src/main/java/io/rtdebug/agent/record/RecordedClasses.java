package io.rtdebug.agent.record;

import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.agent.classes.ProgramJars;
import io.rtdebug.agent.classes.Proxies;
import io.rtdebug.agent.config.NamePattern;
import io.rtdebug.agent.patch.ContainerPatch;
import io.rtdebug.agent.site.ProbeDemand;
import io.rtdebug.agent.site.ProbePlan;
import io.rtdebug.agent.site.ProbePolicy;
import io.rtdebug.agent.site.ProbedClass;
import io.rtdebug.agent.site.RecordedFields;
import io.rtdebug.agent.transform.LoadedClasses;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.model.Recorder;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/** Decides which classes are recorded: the user's own code, classes that match a pattern, or both. */
final class RecordedClasses implements ProbeDemand {
    final RecordedFields fields = new RecordedFields();
    private final List<NamePattern> patterns = new CopyOnWriteArrayList<>();
    private volatile boolean takesOwn;
    final LoadedClasses loaded;
    private final ProbePolicy policy;

    /** The names of the classes that have really been given the code that records them. */
    private final Set<String> planned = ConcurrentHashMap.newKeySet();

    private @Nullable ContainerPatch containers;

    RecordedClasses(LoadedClasses loaded, ProbePolicy policy) {
        this.loaded = loaded;
        this.policy = policy;
    }

    /** Makes the JDK's containers record their writes, or stop doing so. */
    void recordContainers(boolean isWanted) {
        if (containers == null) {
            containers = new ContainerPatch();
            loaded.addTransformer(containers);
        }
        loaded.retransform(containers.turn(isWanted));
    }

    boolean isRecordedContainer(Class<?> type) {
        return containers != null && containers.recordsFieldsOf(type);
    }

    boolean isRecorded(Class<?> type) {
        return planned.contains(ClassOrigins.internalName(type));
    }

    /**
     * Returns whether all code that can name a field is recorded. Only the user's other classes can be compiled against
     * the user's own classes, but a library's field may be known to any class that is allowed to use it.
     */
    boolean recordsAllWritersOf(Field field) {
        Class<?> type = field.getDeclaringClass();
        return isRecorded(type)
                && !fields.mayBeWrittenUnseen(field.getName())
                && (Modifier.isPrivate(field.getModifiers())
                        || (takesOwn && !policy.hasExclusions() && ClassOrigins.isUsers(type)));
    }

    /** Adds a class name pattern, or {@link Recorder#OWN_CODE}. Returns false if it had been added already. */
    boolean add(String classes) {
        if (!classes.equals(Recorder.OWN_CODE)) {
            NamePattern pattern = NamePattern.of(classes);
            if (classes.startsWith("java.") || classes.startsWith("jdk.")) {
                throw new Refusal(
                        "the JDK's classes cannot be recorded; set a breakpoint or a 'watch field' in them instead");
            }
            return !names().contains(pattern.text()) && patterns.add(pattern);
        }
        boolean isNew = !takesOwn;
        takesOwn = true;
        return isNew;
    }

    void clear() {
        takesOwn = false;
        patterns.clear();
        planned.clear();
    }

    List<String> names() {
        List<String> names = new ArrayList<>(takesOwn ? List.of(Recorder.OWN_CODE) : List.of());
        for (NamePattern pattern : patterns) {
            names.add(pattern.text());
        }
        return names;
    }

    boolean has(Class<?> type) {
        ProtectionDomain domain = type.getProtectionDomain();
        return !ClassOrigins.isJdk(type)
                && !ClassOrigins.isDebugger(type)
                && concerns(ClassOrigins.internalName(type), null, ClassOrigins.isOwn(domain), domain);
    }

    @Override
    public boolean concerns(
            String internalName, @Nullable String fileName, boolean own, @Nullable ProtectionDomain domain) {
        boolean isUsers = takesOwn && (own || ProgramJars.isBootApplication(domain) || ProgramJars.isMainJar(domain));
        return (isUsers || NamePattern.anyMatchesClass(patterns, internalName)) && !Proxies.isGenerated(internalName);
    }

    @Override
    public void plan(ProbedClass probed, @Nullable ProtectionDomain domain, ProbePlan plan) {
        if (!probed.isJdk()) {
            plan.record(fields);
            planned.add(probed.name());
        }
    }
}
