package io.rtdebug.agent.reload.fit;

import io.rtdebug.agent.classes.ClassLookup;
import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.agent.classes.ProgramJars;
import io.rtdebug.agent.transform.LoadedClasses;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.jvm.Interventions;
import io.rtdebug.console.jvm.PrivateAccess;
import io.rtdebug.console.reload.Edits;
import java.lang.instrument.ClassDefinition;
import java.lang.instrument.UnmodifiableClassException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Hot swaps the drafts of one reload, the classes that take part in it, into the running program. The constructor makes
 * all the checks that can be made in advance and writes the class files, and {@link #take} then gives those files to
 * the JVM.
 */
public final class Swap {
    private final Drafts drafts;
    private final LoadedClasses classes;
    private final Findings findings;
    private final List<StaticUpdate> statics = new ArrayList<>();
    private final List<InstanceUpdate> instances = new ArrayList<>();

    /**
     * For each draft that changes, the changed class files of the class and its companions (the helper classes that
     * hold its added methods), by internal name.
     */
    private final Map<Draft, Map<String, byte[]>> files = new LinkedHashMap<>();

    /** @throws Refusal if the edit cannot be applied to the running program */
    public Swap(Drafts drafts, LoadedClasses classes, Findings findings) {
        this.drafts = drafts;
        this.classes = classes;
        this.findings = findings;

        drafts.carryEarlierEdits();
        List.copyOf(drafts.all()).stream().filter(it -> !it.isCarried).forEach(new Obstacles(drafts)::check);
        drafts.all().stream()
                .filter(it -> it.isLoaded() && !it.isCarried && it.previous != null)
                .forEach(it -> FieldRenames.find(it, drafts.all()));
        drafts.all().forEach(it -> FieldRenames.warnOfLostValues(it, drafts, findings));
        new Placement(drafts, findings).placeAll();
        ChangedMethods changes = new ChangedMethods(drafts.all());
        drafts.supersFirst().forEach(it -> write(it, changes));
    }

    private void write(Draft draft, ChangedMethods changes) {
        List<MethodNode> helpers = new ArrayList<>();
        boolean isEdited = draft.previous != null && draft.differs;
        if (isEdited && draft.isLoaded()) {
            StaticUpdate ofClass = new StaticUpdate(draft, changes, findings);
            InstanceUpdate ofObjects = new InstanceUpdate(draft, findings);
            statics.add(ofClass);
            instances.add(ofObjects);
            helpers.addAll(ofClass.helpers());
            helpers.addAll(ofObjects.helpers());
            new ReflectionGaps(drafts, draft, findings).report();
        }

        if (draft.previous == null) {
            ReflectionGaps.reportNew(draft, findings);
        }

        Map<String, byte[]> written = new SlotFiller(drafts, draft).write(helpers);
        // An unloaded class that is the same as the file that its loader would find need not be defined now.
        byte[] onDisk = draft.isLoaded() ? null : ClassLookup.classFile(draft.loader, draft.name());
        written.entrySet().removeIf(it -> {
            byte[] known = draft.edited.written().getOrDefault(it.getKey(), written.size() == 1 ? onDisk : null);
            return known != null && ClassFiles.areAlike(known, it.getValue());
        });
        if (!written.isEmpty()
                || (draft.isLoaded() && (isEdited || draft.editedBefore != null || draft.edited.isRetired()))) {
            draft.edited.written().putAll(written);
            files.put(draft, written);
        }
    }

    /**
     * Defines the new classes, redefines the loaded classes, and updates their static fields.
     *
     * @param undo is run if the JVM rejects the change
     * @throws Refusal if the JVM rejects the change in spite of the earlier checks
     */
    public void take(Runnable undo) {
        EditSites.install();
        files.keySet().forEach(it -> Edits.put(it.loader, it.name(), it.edited));
        try {
            List<ClassDefinition> redefinitions = defineWhatIsNew();
            for (StaticUpdate update : statics) {
                update.prepare();
            }
            for (InstanceUpdate update : instances) {
                update.prepare();
            }
            classes.redefine(redefinitions);
        } catch (ReflectiveOperationException
                | UnmodifiableClassException
                | UnsupportedOperationException
                | SecurityException
                | LinkageError
                | InternalError e) {
            undo.run();
            throw refuse(e);
        }

        for (Draft draft : files.keySet()) {
            if (draft.type != null && draft.previousFile != null && draft.differs) {
                Interventions.noteReload(draft.type, draft.previousFile);
            }
        }
        drafts.all().forEach(it -> Interventions.noteConstants(it.editedConstants()));
        EditSites.retargetAll();
        Set<StaticUpdate> begun = new HashSet<>();
        statics.forEach(it -> run(it, begun));
        List<String> evaluated =
                statics.stream().flatMap(it -> it.evaluatedNames().stream()).toList();
        if (!evaluated.isEmpty()) {
            findings.note("evaluated " + String.join(", ", evaluated));
        }
        statics.forEach(this::dropCompiledUsers);
    }

    /** Defines the classes that are not loaded yet, and returns the redefinitions for the classes that are. */
    private List<ClassDefinition> defineWhatIsNew() throws ReflectiveOperationException {
        List<ClassDefinition> redefinitions = new ArrayList<>();
        List<Class<?>> defined = new ArrayList<>();
        for (Map.Entry<Draft, Map<String, byte[]>> entry : files.entrySet()) {
            Draft draft = entry.getKey();
            for (Map.Entry<String, byte[]> file : entry.getValue().entrySet()) {
                Class<?> loaded =
                        ClassLookup.findLoaded(draft.loader, file.getKey().replace('/', '.'));
                if (loaded == null) {
                    defined.add(PrivateAccess.define(draft.loader, draft.domain, file.getValue()));
                } else {
                    redefinitions.add(new ClassDefinition(loaded, file.getValue()));
                }
            }
        }
        defined.forEach(Swap::verify);
        return redefinitions;
    }

    // Listing a class's constructors makes the JVM link and verify the class, without initialising it.
    private static void verify(Class<?> type) {
        try {
            List.of(type.getDeclaredConstructors()).forEach(Objects::requireNonNull);
        } catch (NoClassDefFoundError optionalDependency) {
            // A freshly started JVM would get the same error, if it ever used the class.
        }
    }

    private Refusal refuse(Throwable cause) {
        List<String> left = new ArrayList<>();
        for (Draft draft : files.keySet()) {
            if (!draft.isLoaded()
                    && ClassLookup.findLoaded(draft.loader, draft.name().replace('/', '.')) != null) {
                left.add(draft.title());
            } else {
                Edits.put(draft.loader, draft.name(), draft.editedBefore);
            }
        }
        // The agent's class file transformer has noted the rejected class files as the classes' current versions.
        // Retransforming makes it note the versions that are really running.
        classes.retransform(files.keySet().stream()
                .flatMap(it -> Stream.<Class<?>>ofNullable(it.type))
                .toList());
        return new Refusal("the JVM refuses the change ("
                + cause.toString().lines().limit(4).map(String::strip).collect(Collectors.joining(" "))
                + "). No class that was loaded has changed"
                + (left.isEmpty() ? "" : ", but these are now loaded as edited: " + String.join(", ", left))
                + ". Undo the edit, or build and start the program anew.");
    }

    /** Runs one class's static update, after first running the updates of the classes that the update's code uses. */
    private void run(StaticUpdate update, Set<StaticUpdate> begun) {
        if (begun.add(update)) {
            statics.stream().filter(it -> update.uses(it.draft().name())).forEach(it -> run(it, begun));
            update.run();
        }
    }

    /**
     * Retransforms the classes that read a changed {@code static final} field. The JIT may have built the old value
     * into their compiled code, and retransforming discards that code.
     */
    private void dropCompiledUsers(StaticUpdate update) {
        Set<String> fields = update.changedFinals();
        Draft owner = update.draft();
        String location = ProgramJars.location(owner.domain);
        if (!fields.isEmpty()) {
            classes.reprobe(type -> {
                boolean isNear = ClassOrigins.isOwn(type.getProtectionDomain())
                        || ProgramJars.location(type.getProtectionDomain()).equals(location);
                byte[] bytes = isNear
                        ? ClassLookup.classFile(type.getClassLoader(), Edits.hostName(Type.getInternalName(type)))
                        : null;
                return bytes != null
                        && fields.stream().anyMatch(new String(bytes, StandardCharsets.UTF_8)::contains)
                        && reads(bytes, fields, owner);
            });
        }
    }

    private boolean reads(byte[] bytes, Set<String> fields, Draft owner) {
        ClassNode user = ClassFiles.read(bytes);
        boolean reads = false;
        Set<String> atStart = new LinkedHashSet<>();
        for (MethodNode method : user.methods) {
            for (AbstractInsnNode next : method.instructions) {
                if (next instanceof FieldInsnNode field
                        && field.getOpcode() == Opcodes.GETSTATIC
                        && fields.contains(field.name)) {
                    reads = true;
                    atStart.addAll(
                            method.name.equals("<clinit>") && field.owner.equals(owner.name())
                                    ? List.of(field.name)
                                    : List.of());
                }
            }
        }
        if (!atStart.isEmpty() && !user.name.equals(owner.name()) && isInitialised(user.name, owner)) {
            findings.warn("the static initialiser of " + Draft.title(user.name) + " has used the old " + owner.title()
                    + "." + String.join(", ", atStart));
        }
        return reads;
    }

    private static boolean isInitialised(String name, Draft beside) {
        Class<?> type = ClassLookup.findLoaded(beside.loader, name.replace('/', '.'));
        return type != null && PrivateAccess.isInitialised(type);
    }
}
