package io.rtdebug.agent.reload;

import io.rtdebug.agent.instrument.ClassOrigins;
import io.rtdebug.agent.instrument.ClassSummary;
import io.rtdebug.agent.instrument.LoadedClasses;
import io.rtdebug.console.eval.Evaluator;
import io.rtdebug.console.eval.compile.FileCompiler;
import io.rtdebug.console.eval.types.ClassHeader;
import io.rtdebug.console.model.PrivateAccess;
import io.rtdebug.console.model.Refusal;
import io.rtdebug.console.plugin.Plugin;
import io.rtdebug.console.source.SourceFile;
import io.rtdebug.console.source.SourceRoots;
import io.rtdebug.console.source.Sources;
import java.io.File;
import java.lang.instrument.ClassDefinition;
import java.lang.instrument.UnmodifiableClassException;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.security.CodeSource;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.ClassRemapper;
import org.objectweb.asm.commons.SimpleRemapper;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.InnerClassNode;

/** Compiles changed source files, and swaps their classes into the running program: all of them, or none. */
public final class Reloader {
    private static final int ERRORS_SHOWN = 5;
    private static final int OLDEST_RELEASE = 8;
    private static final int RELEASE_TO_VERSION = 44;
    private static final String ADDED = "$Reloaded";
    private static final AtomicInteger RELOADS = new AtomicInteger();

    private final LoadedClasses classes;
    private final Sources sources;
    private final Evaluator evaluator;

    public Reloader(LoadedClasses classes, Sources sources, Evaluator evaluator) {
        this.classes = classes;
        this.sources = sources;
        this.evaluator = evaluator;
    }

    /** A file, and one of its loaded classes in each loader that has some. */
    private record Changed(SourceFile file, Class<?> type) {}

    /**
     * Returns the files that were swapped in.
     *
     * @param only the one file to take, changed or not; null for all that have changed
     */
    public List<SourceFile> reload(@Nullable SourceFile only) {
        List<Changed> changed = changed(only);
        List<ClassDefinition> definitions = new ArrayList<>();
        List<ClassDefinition> additions = new ArrayList<>();
        List<CompanionClass> companions = new ArrayList<>();
        changed.stream()
                .collect(Collectors.groupingBy(
                        it -> it.type().getClassLoader(), IdentityHashMap::new, Collectors.toList()))
                .values()
                .forEach(group -> prepare(group, definitions, additions, companions));
        try {
            for (ClassDefinition beside : additions) {
                PrivateAccess.define(beside.getDefinitionClass(), beside.getDefinitionClassFile());
            }
            for (CompanionClass companion : companions) {
                companion.define();
            }
            classes.redefine(definitions);
        } catch (ReflectiveOperationException
                | UnmodifiableClassException
                | UnsupportedOperationException
                | LinkageError e) {
            throw new Refusal("the JVM refuses the change (" + e.getMessage()
                    + "), so nothing was reloaded; undo that part, or rebuild and 'restart'");
        }
        changed.forEach(it -> sources.markReloaded(it.file()));
        evaluator.forgetClasses();
        return changed.stream().map(Changed::file).distinct().toList();
    }

    private List<Changed> changed(@Nullable SourceFile only) {
        Map<List<Object>, Changed> found = new LinkedHashMap<>();
        for (Class<?> type : classes.probeable()) {
            boolean worthALook = only != null
                    ? type.getPackageName().equals(only.outline().packageName())
                    : ClassOrigins.isOwn(type.getProtectionDomain());
            byte[] bytes = worthALook ? classes.bytes(type.getClassLoader(), Type.getInternalName(type)) : null;
            String fileName = bytes == null ? null : new ClassSummary(bytes).fileName();
            SourceFile file = only != null ? only : sources.of(type, fileName);
            if (file != null
                    && !type.getName().contains(ADDED)
                    && new File(file.name()).getName().equals(fileName)
                    && file.name().endsWith(".java")
                    && (only != null || sources.isNewerThanClass(file, type))) {
                // The module stands for its loader, whose equals may be the program's.
                found.putIfAbsent(
                        List.of(file.name(), type.getClassLoader().getUnnamedModule()), new Changed(file, type));
            }
        }
        if (only != null && found.isEmpty()) {
            throw new Refusal("no loaded Java class comes from " + only.name() + ", so there is nothing to swap");
        }
        return List.copyOf(found.values());
    }

    /** @param additions gets each new class, with one of the package to define it in */
    private void prepare(
            List<Changed> group,
            List<ClassDefinition> definitions,
            List<ClassDefinition> additions,
            List<CompanionClass> companions) {
        ClassLoader loader = group.get(0).type().getClassLoader();
        Map<String, ClassNode> fresh = new LinkedHashMap<>();
        compile(group).forEach((name, bytes) -> fresh.put(name, read(bytes)));
        // An enum switch needs a new table, as that is filled once and numbered by the order of the cases.
        Map<String, String> tables = fresh.values().stream()
                .filter(it -> (it.access & Opcodes.ACC_SYNTHETIC) != 0
                        && it.fields.stream().anyMatch(field -> field.name.startsWith("$SwitchMap$")))
                .collect(Collectors.toMap(it -> it.name, it -> nameBeside(it.name)));
        for (ClassNode compiled : fresh.values()) {
            ClassNode node = new ClassNode();
            compiled.innerClasses.removeIf(it -> tables.containsKey(it.name));
            compiled.accept(new ClassRemapper(node, new SimpleRemapper(Opcodes.ASM9, tables)));
            Class<?> loaded = tables.containsKey(compiled.name) ? null : load(node.name, loader);
            if (loaded == null && !tables.containsKey(compiled.name)) {
                throw cannotTake(node.name, "adds this class");
            }
            if (loaded == null) {
                node.nestHostClass = null;
                node.outerClass = null;
                Class<?> owner = load(compiled.name.substring(0, compiled.name.lastIndexOf('$')), loader);
                additions.add(new ClassDefinition(Objects.requireNonNull(owner), write(node)));
            } else {
                ClassNode old = read(Objects.requireNonNull(classes.original(loaded)));
                checkAnonymousClasses(old, fresh.keySet(), loader);
                CompanionClass companion = new CompanionClass(loaded, nameBeside(node.name));
                definitions.add(new ClassDefinition(loaded, write(ClassReconciler.fit(old, node, companion))));
                if (!companion.isEmpty()) {
                    companions.add(companion);
                }
            }
        }
    }

    private static String nameBeside(String internalName) {
        return internalName + ADDED + RELOADS.incrementAndGet();
    }

    // They go by number, so removing one gives its objects the code of the next.
    private void checkAnonymousClasses(ClassNode old, Set<String> compiled, ClassLoader loader) {
        for (InnerClassNode inner : old.innerClasses) {
            boolean isOwnAnonymous = inner.innerName == null
                    && inner.name.startsWith(old.name + "$")
                    && (inner.access & Opcodes.ACC_SYNTHETIC) == 0;
            if (isOwnAnonymous && !compiled.contains(inner.name) && load(inner.name, loader) != null) {
                throw cannotTake(old.name, "removes an anonymous class");
            }
        }
    }

    private Map<String, byte[]> compile(List<Changed> group) {
        Class<?> sample = group.get(0).type();
        ClassNode old = read(Objects.requireNonNull(classes.original(sample)));
        int release = Math.max(OLDEST_RELEASE, (old.version & 0xFFFF) - RELEASE_TO_VERSION);
        List<SourceFile> files = group.stream().map(Changed::file).toList();
        boolean builtByEcj = old.methods.stream().anyMatch(it -> it.name.matches("lambda\\$\\d+|\\$SWITCH_TABLE\\$.*"));
        if (builtByEcj
                || ModuleLayer.boot().findModule("jdk.compiler").isEmpty()
                || SourceRoots.location(sample.getProtectionDomain()) == null) {
            FileCompiler.Outcome outcome =
                    FileCompiler.compile(files, evaluator.space(sample.getClassLoader()), release);
            if (!outcome.errors().isEmpty()) {
                throw doesNotCompile(outcome.errors().stream());
            }
            return outcome.classes();
        }
        return JavacCompiler.compile(files, classPath(sample), release, old.version >>> Short.SIZE == 0xFFFF);
    }

    private List<Path> classPath(Class<?> sample) {
        List<ClassLoader> loaders = Stream.iterate(sample.getClassLoader(), Objects::nonNull, ClassLoader::getParent)
                .toList();
        Stream<Path> ofLoaded = Stream.concat(
                        Stream.of(sample),
                        classes.probeable().stream()
                                .filter(it -> loaders.stream().anyMatch(loader -> loader == it.getClassLoader())))
                .flatMap(it -> Stream.ofNullable(SourceRoots.location(it.getProtectionDomain())));
        Stream<Path> ofLoaders = loaders.stream()
                .flatMap(it -> it instanceof URLClassLoader urls ? Arrays.stream(urls.getURLs()) : Stream.empty())
                .flatMap(it -> Stream.ofNullable(SourceRoots.location(
                        new ProtectionDomain(new CodeSource(it, (java.security.CodeSigner[]) null), null))));
        Stream<Path> given = Stream.of("java.class.path", "jdk.module.path")
                .flatMap(it -> Arrays.stream(System.getProperty(it, "").split(File.pathSeparator)))
                .filter(it -> !it.isEmpty())
                .map(Path::of);
        Stream<Path> ours = Stream.ofNullable(SourceRoots.location(Plugin.class.getProtectionDomain()));
        return Stream.of(ofLoaded, ofLoaders, given, ours)
                .flatMap(Function.identity())
                .filter(it -> !it.toString().endsWith(".java"))
                .distinct()
                .toList();
    }

    // One that is not loaded yet would otherwise be loaded later, from its old file.
    private static @Nullable Class<?> load(String internalName, ClassLoader loader) {
        try {
            return Class.forName(internalName.replace('/', '.'), false, loader);
        } catch (ClassNotFoundException | LinkageError missing) {
            return null;
        }
    }

    private static ClassNode read(byte[] bytes) {
        return new ClassHeader(bytes).read(0);
    }

    private static byte[] write(ClassNode node) {
        ClassWriter writer = new ClassWriter(0);
        node.accept(writer);
        return writer.toByteArray();
    }

    static Refusal doesNotCompile(Stream<String> errors) {
        return new Refusal(errors.limit(ERRORS_SHOWN).collect(Collectors.joining("\n"))
                + "\nNothing was reloaded; mend that, and reload again.");
    }

    static Refusal cannotTake(String className, String change) {
        return new Refusal(className.replace('/', '.') + ": the edit " + change
                + ", which a running JVM cannot take. Nothing was reloaded; undo that part, or rebuild and 'restart'.");
    }
}
