package io.rtdebug.agent.reload.fit;

import io.rtdebug.console.reload.EditedClass;
import io.rtdebug.console.reload.SpringProxies;
import java.io.Serializable;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AnnotationNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** Warns where reflection, and the frameworks that rely on it, will not see an edit to a loaded class. */
final class ReflectionGaps {
    private static final int NAMES_SHOWN = 6;

    private final Drafts drafts;
    private final Draft draft;
    private final ClassNode previous;
    private final Findings findings;
    private final List<String> unseen = new ArrayList<>();

    ReflectionGaps(Drafts drafts, Draft draft, Findings findings) {
        this.drafts = drafts;
        this.draft = draft;
        this.findings = findings;
        previous = Objects.requireNonNull(draft.previous);
    }

    /** Warns if a class that is new to the program has annotations, since a framework's earlier scan has missed it. */
    static void reportNew(Draft draft, Findings findings) {
        boolean isAnnotated = !text(draft.source.visibleAnnotations).isEmpty()
                || draft.source.methods.stream().anyMatch(it -> !text(it).isEmpty());
        if (isAnnotated && !draft.name().contains("$")) {
            findings.warn(
                    "a framework that has looked for annotated classes already will not find the new " + draft.title());
        }
    }

    void report() {
        compareAnnotations(draft.title(), text(previous.visibleAnnotations), text(draft.source.visibleAnnotations));
        draft.source.methods.stream()
                .filter(it -> (it.access & Opcodes.ACC_SYNTHETIC) == 0 && !it.name.equals("<clinit>"))
                .forEach(this::check);
        draft.source.fields.stream()
                .filter(it -> (it.access & Opcodes.ACC_SYNTHETIC) == 0)
                .forEach(this::check);
        previous.methods.stream()
                .filter(it -> !text(it).isEmpty() && EditedClass.method(draft.source, it.name, it.desc) == null)
                .forEach(it -> findings.warn("reflection still finds the annotated " + draft.titleOf(it.name)
                        + " that was removed, and a framework may call its old code"));
        checkSerializableLambdas();

        if (!unseen.isEmpty()) {
            findings.note("reflection does not see "
                    + unseen.stream().distinct().limit(NAMES_SHOWN).collect(Collectors.joining(", "))
                    + (unseen.size() > NAMES_SHOWN ? " and more" : ""));
        }
    }

    private void check(MethodNode method) {
        MethodNode before = EditedClass.method(previous, method.name, method.desc);
        MethodNode slot = EditedClass.method(draft.edited.loaded(), method.name, method.desc);
        if (before != null) {
            compareAnnotations(draft.titleOf(method.name), text(before), text(method));
            if (!text(method).isEmpty()
                    && before.parameters != null
                    && !parameterNames(before).equals(parameterNames(method))) {
                findings.warn("the parameters of " + draft.titleOf(method.name)
                        + " have other names, but a framework that has read them will not look again");
            }
        } else if (slot == null) {
            noteAdded(method.name, text(method));
            checkProxies(method);
        }
        if (slot != null
                && EditedClass.isOverridable(slot.access)
                && Modifier.isSynchronized(slot.access & ~method.access)
                && (before == null || Modifier.isSynchronized(before.access))) {
            findings.warn(draft.titleOf(method.name)
                    + " still takes its lock when it is called by reflection, or through a supertype");
        }
    }

    private static List<@Nullable String> parameterNames(MethodNode method) {
        return Stream.ofNullable(method.parameters)
                .flatMap(List::stream)
                .map(it -> it.name)
                .toList();
    }

    private void check(FieldNode field) {
        FieldNode before = EditedClass.field(previous, field.name, field.desc);
        if (before != null) {
            compareAnnotations(
                    draft.titleOf(field.name), text(before.visibleAnnotations), text(field.visibleAnnotations));
            return;
        }

        noteAdded(field.name, text(field.visibleAnnotations));
        if (!Modifier.isStatic(field.access) && cloneMissesAddedFields()) {
            findings.warn("the JDK's clone() does not copy the new " + draft.titleOf(field.name));
        }
        boolean isStored =
                draft.type != null && Serializable.class.isAssignableFrom(draft.type) && !draft.type.isEnum();
        if ((field.access & (Opcodes.ACC_STATIC | Opcodes.ACC_TRANSIENT)) == 0
                && (isStored || text(draft.source.visibleAnnotations).contains("/persistence/"))) {
            findings.warn(
                    "the new " + draft.titleOf(field.name) + " is left out when an object is serialised or stored");
        }
    }

    /**
     * Returns whether objects of this class may be cloned without the fields that a reload adds. A reload can make a
     * {@code clone} method copy those fields only if the method is declared by this class or a supertype, and is not
     * the JDK's. So the result is true if there is no such method, and yet the class or a subclass is
     * {@code Cloneable}.
     */
    private boolean cloneMissesAddedFields() {
        return Stream.concat(Stream.<Class<?>>ofNullable(draft.type), drafts.subtypes(draft.type).stream())
                        .anyMatch(Cloneable.class::isAssignableFrom)
                && drafts.hierarchy(draft.loader, draft.name()).stream()
                        .noneMatch(
                                it -> EditedClass.declaresClone(it.source()) && !drafts.isJdk(draft.loader, it.name()));
    }

    private void noteAdded(String name, String annotations) {
        if (annotations.isEmpty()) {
            unseen.addAll(
                    name.contains("$")
                            ? List.of()
                            : List.of(name.equals("<init>") ? "a " + draft.titleOf(name) : draft.titleOf(name)));
        } else {
            findings.warn("reflection does not see the new " + draft.titleOf(name)
                    + ", so no framework will act on its annotations");
        }
    }

    private void compareAnnotations(String title, String before, String now) {
        if (!before.equals(now)) {
            findings.warn("the annotations of " + title
                    + " have changed, but a framework that has read them will not look again");
        }
    }

    /**
     * Warns if proxies, mocks or lambdas lack a new method. Such a generated class implements only the methods that
     * existed at the time it was generated.
     */
    private void checkProxies(MethodNode method) {
        boolean isOverridden = EditedClass.isOverridable(method.access) && !method.name.equals("<init>");
        for (Class<?> generated : isOverridden ? drafts.generatedSubtypes(draft.type) : List.<Class<?>>of()) {
            String name = draft.titleOf(method.name);
            if (Modifier.isAbstract(method.access)) {
                findings.warn("a lambda, proxy or mock that was made before has no code for the new " + name
                        + ", and a call of it will throw");
            } else if (SpringProxies.isProxy(generated)) {
                findings.warn("a call of the new " + name
                        + " goes past Spring's proxy, so it starts no transaction and gets no other advice");
            } else if (!generated.isHidden() && !Modifier.isInterface(draft.source.access)) {
                findings.warn("a proxy or mock does not pass on calls of the new " + name
                        + "; they run on the proxy itself, without its target's fields");
            }
        }
    }

    /**
     * Warns if a serializable lambda is new or has moved. A lambda is deserialised by the name and class of the method
     * that holds its body, so that method must be in the loaded class.
     */
    private void checkSerializableLambdas() {
        boolean isLost = draft.source.methods.stream()
                .filter(it -> it.name.equals("$deserializeLambda$"))
                .flatMap(it -> Arrays.stream(it.instructions.toArray()))
                .anyMatch(it -> it instanceof LdcInsnNode constant
                        && constant.cst instanceof String name
                        && name.startsWith("lambda$")
                        && Stream.of(draft.source, draft.edited.loaded())
                                .anyMatch(form -> form.methods.stream().noneMatch(method -> method.name.equals(name))));
        if (isLost) {
            findings.warn("a new or moved serializable lambda in " + draft.title() + " cannot be deserialised");
        }
    }

    private static String text(MethodNode method) {
        return text(method.visibleAnnotations)
                + Stream.ofNullable(method.visibleParameterAnnotations)
                        .flatMap(Arrays::stream)
                        .map(ReflectionGaps::text)
                        .collect(Collectors.joining());
    }

    /**
     * Returns an annotation, a list of annotations or the value of an annotation's element as text, for comparison.
     * Annotations that mean nothing to a framework, such as those of {@code java.lang}, are left out.
     */
    private static String text(@Nullable Object value) {
        if (value instanceof AnnotationNode annotation) {
            return annotation.desc.matches(
                            "L(java/lang/|kotlin/|scala/reflect/|com/google/errorprone/).*|.*/(Nullable|NonNull|Nonnull|CheckForNull);")
                    ? ""
                    : annotation.desc + "(" + text(annotation.values) + ")";
        }
        if (value instanceof List<?> list) {
            return list.stream()
                    .map(ReflectionGaps::text)
                    .filter(it -> !it.isEmpty())
                    .collect(Collectors.joining(","));
        }
        return value instanceof String[] constant ? String.join(".", constant) : value == null ? "" : value.toString();
    }
}
