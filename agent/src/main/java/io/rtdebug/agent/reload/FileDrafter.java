package io.rtdebug.agent.reload;

import io.rtdebug.agent.breakpoint.LineFollower;
import io.rtdebug.agent.reload.fit.ClassFiles;
import io.rtdebug.agent.reload.fit.Drafts;
import io.rtdebug.agent.reload.fit.Findings;
import io.rtdebug.agent.reload.match.LineMap;
import io.rtdebug.agent.reload.match.PieceMatcher;
import io.rtdebug.agent.transform.LoadedClasses;
import io.rtdebug.console.jvm.PrivateAccess;
import io.rtdebug.console.reload.EditedClass;
import io.rtdebug.console.reload.Edits;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.commons.ClassRemapper;
import org.objectweb.asm.commons.Remapper;
import org.objectweb.asm.tree.ClassNode;

/**
 * Turns the newly compiled classes of each source file into drafts, which are classes waiting to be hot swapped. The
 * compiler names lambdas, anonymous classes and the like with serial numbers, which an edit can shift. So this class
 * first gives them back the names that they had in the file's previous version.
 */
final class FileDrafter {
    private final LoadedClasses classes;
    private final PreviousClasses previous;
    private final Drafts drafts;
    private final Findings findings;
    private final List<Consumer<LineFollower>> lineMoves = new ArrayList<>();

    FileDrafter(LoadedClasses classes, PreviousClasses previous, Drafts drafts, Findings findings) {
        this.classes = classes;
        this.previous = previous;
        this.drafts = drafts;
        this.findings = findings;
    }

    /** Adds drafts for the classes of one file. Returns false if the file's compiled code has not changed. */
    boolean add(FileVersion version) {
        Target target = version.target();
        Map<String, ClassNode> fresh = parse(version.classes());
        Map<String, byte[]> oldBytes = previous.withNested(
                target,
                fresh.values().stream()
                        .filter(FileDrafter::isTopLevel)
                        .map(it -> it.name)
                        .toList());
        Map<String, ClassNode> old = parse(oldBytes);
        // If none of the file's classes is loaded, no object or stack frame can depend on the old names of its lambdas
        // and anonymous classes, so nothing is renamed.
        Map<String, ClassNode> renamed = old.keySet().stream().anyMatch(it -> target.loaded(it) != null)
                ? withStableNames(target, old, fresh)
                : fresh;

        boolean isChanged = !old.keySet().equals(renamed.keySet());
        for (ClassNode type : renamed.values()) {
            byte[] bytes = ClassFiles.write(type);
            byte[] before = oldBytes.containsKey(type.name) ? oldBytes.get(type.name) : previous.of(target, type.name);
            boolean differs = before == null || !ClassFiles.areAlike(before, bytes);
            isChanged |= differs;
            Class<?> loaded = target.loaded(type.name);
            if (loaded == null || canRedefine(loaded)) {
                drafts.add(
                        target.loader,
                        target.domain,
                        loaded,
                        before,
                        bytes,
                        version.source() == null ? null : version.source().text());
            } else if (differs) {
                findings.warn(loaded.getName()
                        + " was left out: its initialiser has failed, and the JVM will not run it again");
            }
        }
        oldBytes.forEach((name, bytes) -> {
            Class<?> loaded = renamed.containsKey(name) ? null : target.loaded(name);
            if (loaded != null && canRedefine(loaded)) {
                drafts.retire(loaded, bytes);
            }
        });

        if (isChanged) {

            lineMoves.add(moveLines(version.fileName(), old, renamed));
        }
        return isChanged;
    }

    private Consumer<LineFollower> moveLines(
            String fileName, Map<String, ClassNode> old, Map<String, ClassNode> fresh) {
        // The versions are compared at most once, and only if a breakpoint needs it, which may be after the reload.
        AtomicReference<@Nullable LineMap> compared = new AtomicReference<>();
        Supplier<LineMap> lines = () -> Objects.requireNonNull(
                compared.updateAndGet(it -> it != null ? it : new LineMap(old.values(), fresh.values())));
        return follower -> {
            follower.follow(
                    old.keySet(),
                    fileName,
                    line -> lines.get().of(line).orElse(LineFollower.GONE),
                    findings::note,
                    findings::warn);
            follower.remember(
                    old.keySet(), fileName, line -> lines.get().before(line).orElse(LineFollower.GONE));
        };
    }

    private static boolean isTopLevel(ClassNode type) {
        return type.outerClass == null && type.innerClasses.stream().noneMatch(it -> it.name.equals(type.name));
    }

    private static Map<String, ClassNode> parse(Map<String, byte[]> files) {
        Map<String, ClassNode> nodes = new TreeMap<>();
        files.forEach((name, bytes) -> nodes.put(name, ClassFiles.read(bytes)));
        return nodes;
    }

    /**
     * Returns false if the class's static initialiser has failed. The JVM refuses to redefine such a class, and trying
     * to retransform the class is the only way to find out whether the initialiser has failed.
     */
    private boolean canRedefine(Class<?> type) {
        return PrivateAccess.isInitialised(type)
                || classes.retransform(List.of(type)).isEmpty();
    }

    private Map<String, ClassNode> withStableNames(
            Target target, Map<String, ClassNode> old, Map<String, ClassNode> fresh) {
        PieceMatcher matcher = new PieceMatcher(old, fresh);
        matcher.replaced()
                .forEach(
                        it -> findings.warn(
                                it
                                        + " captures other variables, or cannot be told to be the same; any objects made from it before keep their old code"));

        Remapper names = matcher.stableNames(name -> isTaken(target, old, name));
        Map<String, ClassNode> renamed = new TreeMap<>();
        for (ClassNode type : fresh.values()) {
            ClassNode copy = new ClassNode();
            type.accept(new ClassRemapper(copy, names));
            renamed.put(copy.name, copy);
        }
        return renamed;
    }

    /**
     * Returns whether a class or method already has the name, or has had it, in which case a new class or method must
     * not be given that name.
     *
     * @param name the internal name of a class, or {@code className.methodName} for a method
     */
    private static boolean isTaken(Target target, Map<String, ClassNode> old, String name) {
        int dot = name.indexOf('.');
        if (dot < 0) {
            return old.containsKey(name) || target.has(name);
        }

        String method = name.substring(dot + 1);
        EditedClass edited = Edits.of(target.loader, name.substring(0, dot));
        Stream<ClassNode> forms = Stream.concat(
                Stream.ofNullable(old.get(name.substring(0, dot))),
                Stream.ofNullable(edited).map(EditedClass::loaded));
        return forms.flatMap(it -> it.methods.stream()).anyMatch(it -> it.name.equals(method))
                || (edited != null
                        && edited.homes().values().stream()
                                .anyMatch(it -> it.name().equals(method)));
    }

    void moveBreakpoints(LineFollower follower) {
        lineMoves.forEach(it -> it.accept(follower));
    }
}
