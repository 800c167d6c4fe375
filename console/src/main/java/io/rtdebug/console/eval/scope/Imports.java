package io.rtdebug.console.eval.scope;

import io.rtdebug.console.eval.types.ClassHeader;
import io.rtdebug.console.eval.types.ClassSpace;
import io.rtdebug.console.source.SourceOutline;
import io.rtdebug.console.source.Token;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;

/**
 * Works out the imports that apply to Java typed at a frame's line. Each import is a string as it is written after the
 * keyword {@code import}.
 */
public final class Imports {
    /** The packages that are searched for a class name that cannot be resolved in any other way. */
    public static final List<String> FALLBACK_PACKAGES = List.of(
            "java.util",
            "java.util.function",
            "java.util.stream",
            "java.util.concurrent",
            "java.util.regex",
            "java.io",
            "java.nio.file",
            "java.math");

    private static final Pattern CLASS_IN_DESCRIPTOR = Pattern.compile("L([\\w$]+/[\\w$/]+)[;<]");
    private static final int CLASS_CONSTANT = 7;
    private static final int UTF8_CONSTANT = 1;

    private Imports() {}

    /**
     * Returns the imports of the source file. Without the source, returns the top-level classes that the class file
     * mentions, except those that share a simple name.
     */
    public static List<String> ofFile(@Nullable ClassHeader header, @Nullable SourceOutline source) {
        if (source != null) {
            return source.imports().stream().filter(Imports::isWellFormed).toList();
        }
        return unambiguous(header == null ? Stream.empty() : mentionedIn(header));
    }

    /**
     * Guesses imports when there is no source, to choose between classes that share a simple name. Returns the classes
     * that the frame's method uses, followed by the classes that the given line uses. Later entries take precedence.
     */
    static List<String> nearest(EnclosingMethods enclosure, int line) {
        return enclosure.links().stream()
                .limit(1)
                .flatMap(link -> Stream.of(instructions(link, Integer.MIN_VALUE), instructions(link, line)))
                .flatMap(code -> unambiguous(code.stream().flatMap(Imports::namedBy)).stream())
                .toList();
    }

    /**
     * Returns the instructions of one line of a method.
     *
     * @param line the line number, or {@code Integer.MIN_VALUE} for all lines
     */
    private static List<AbstractInsnNode> instructions(EnclosingMethods.Link link, int line) {
        List<AbstractInsnNode> found = new ArrayList<>();
        int current = -1;
        for (AbstractInsnNode next : link.method().instructions) {
            current = next instanceof LineNumberNode number ? number.line : current;
            if (line == Integer.MIN_VALUE || current == line) {
                found.add(next);
            }
        }
        return found;
    }

    /** Returns the class, if any, that the source must have named in order to compile to this instruction. */
    private static Stream<String> namedBy(AbstractInsnNode instruction) {
        if (instruction instanceof MethodInsnNode call && call.getOpcode() == Opcodes.INVOKESTATIC) {
            return Stream.of(call.owner);
        }
        if (instruction instanceof FieldInsnNode field && field.getOpcode() <= Opcodes.PUTSTATIC) {
            return Stream.of(field.owner);
        }
        return instruction instanceof TypeInsnNode type ? Stream.of(type.desc) : Stream.empty();
    }

    private static List<String> unambiguous(Stream<String> internalNames) {
        Map<String, List<String>> bySimpleName = internalNames
                .map(name -> name.replaceFirst("\\$.*", "").replace('/', '.'))
                .filter(name -> name.contains(".") && isWellFormed(name))
                .distinct()
                .collect(Collectors.groupingBy(Imports::simpleName));
        return bySimpleName.values().stream()
                .filter(it -> it.size() == 1)
                .map(it -> it.get(0))
                .toList();
    }

    private static boolean isWellFormed(String name) {
        return Arrays.stream(name.replaceFirst("^(static|module) ", "")
                        .replaceFirst("\\.\\*$", "")
                        .split("\\.", -1))
                .allMatch(Token::isIdentifier);
    }

    private static Stream<String> mentionedIn(ClassHeader header) {
        ClassReader reader = new ClassReader(header.bytes());
        char[] buffer = new char[reader.getMaxStringLength()];
        Stream.Builder<String> names = Stream.builder();
        for (int item = 1; item < reader.getItemCount(); item++) {
            int offset = reader.getItem(item);
            int tag = offset == 0 ? 0 : reader.readByte(offset - 1);
            if (tag == CLASS_CONSTANT) {
                names.add(reader.readUTF8(offset, buffer));
            } else if (tag == UTF8_CONSTANT) {
                String text = new String(
                        header.bytes(), offset + 2, reader.readUnsignedShort(offset), StandardCharsets.UTF_8);
                CLASS_IN_DESCRIPTOR.matcher(text).results().forEach(found -> names.add(found.group(1)));
            }
        }
        return names.build();
    }

    public static String simpleName(String name) {
        return name.substring(name.lastIndexOf('.') + 1);
    }

    /**
     * Combines the source file's imports with the imports and types declared at the console. If two types have the same
     * simple name, a type declared at the console wins over an import, and an import made at the console wins over the
     * file's.
     */
    public static List<String> merge(List<String> ofFile, Declarations declared) {
        Map<String, String> merged = new LinkedHashMap<>();
        Stream<String> ofPackage =
                declared.packageName().isEmpty() ? Stream.empty() : Stream.of(declared.packageName() + ".*");
        Stream<String> ofTypes = declared.types().entrySet().stream()
                .map(it -> it.getValue()
                                .substring(
                                        0, it.getValue().length() - it.getKey().length() - 1)
                                .replace('/', '.')
                        + "." + it.getKey());
        Stream.of(ofFile.stream(), ofPackage, declared.imports().stream(), ofTypes)
                .flatMap(Function.identity())
                .flatMap(Imports::expandModule)
                .forEach(name ->
                        merged.put(name.startsWith("static ") || name.endsWith("*") ? name : simpleName(name), name));
        return List.copyOf(merged.values());
    }

    // Replaces a module import with imports of the packages that it exports. The compiler cannot do this itself,
    // because it is not told about modules: if it were, it would hide the classes that modules encapsulate.
    private static Stream<String> expandModule(String name) {
        if (!name.startsWith("module ")) {
            return Stream.of(name);
        }
        return ModuleLayer.boot().findModule(name.substring("module ".length())).stream()
                .map(Module::getDescriptor)
                .flatMap(module -> Stream.concat(
                        module.exports().stream()
                                .filter(it -> !it.isQualified())
                                .map(it -> it.source() + ".*"),
                        module.requires().stream()
                                .filter(it -> it.modifiers()
                                        .contains(java.lang.module.ModuleDescriptor.Requires.Modifier.TRANSITIVE))
                                .flatMap(it -> expandModule("module " + it.name()))));
    }

    /**
     * Guesses an import when there is no source. Returns the import for the nested class or static member of the given
     * name that the class file uses, or null if there is none or the name is ambiguous.
     */
    public static @Nullable String usedIn(Place place, String name, boolean isMethod) {
        ClassHeader header = place.classes.get(0);
        int line = Objects.requireNonNull(place.frame).line();
        Function<Stream<AbstractInsnNode>, Stream<String>> statics =
                code -> code.flatMap(it -> Stream.ofNullable(staticOwner(it, name)))
                        .map(owner -> "static " + owner + "." + name);
        // The searches are ordered from the most reliable to the least, and the first that finds anything decides.
        Stream<Supplier<Stream<String>>> searches = Stream.of(
                () -> statics.apply(
                        place.enclosure.links().stream().limit(1).flatMap(it -> instructions(it, line).stream())),
                () -> header.node().innerClasses.stream()
                        .filter(it -> !isMethod && it.outerName != null && name.equals(it.innerName))
                        .map(it -> it.name),
                () -> statics.apply(
                        header.withCode().methods.stream().flatMap(it -> Arrays.stream(it.instructions.toArray()))),
                () -> isMethod ? Stream.empty() : constantsNamed(name, header, place.space));
        List<String> found = searches.map(
                        it -> it.get().map(Imports::dotted).distinct().toList())
                .filter(it -> !it.isEmpty())
                .findFirst()
                .orElse(List.of());
        return found.size() == 1 && isWellFormed(found.get(0)) ? found.get(0) : null;
    }

    private static String dotted(String name) {
        return name.replace('/', '.').replace('$', '.');
    }

    /**
     * Returns static imports for the constants of the given name in the classes that the class file mentions. javac
     * inlines a constant's value, but still lists the constant's class in the constant pool, so that class is among
     * those searched.
     */
    private static Stream<String> constantsNamed(String name, ClassHeader header, ClassSpace space) {
        return mentionedIn(header)
                .distinct()
                .flatMap(it -> Stream.ofNullable(space.header(it)))
                .filter(owner -> owner.node().fields.stream()
                        .anyMatch(it -> it.name.equals(name)
                                && it.value != null
                                && (it.access & Opcodes.ACC_STATIC) != 0
                                && (it.access & Opcodes.ACC_PRIVATE) == 0))
                .map(owner -> "static " + owner.name() + "." + name);
    }

    private static @Nullable String staticOwner(AbstractInsnNode instruction, String name) {
        if (instruction instanceof MethodInsnNode call && call.getOpcode() == Opcodes.INVOKESTATIC) {
            return call.name.equals(name) ? call.owner : null;
        }
        return instruction instanceof FieldInsnNode field
                        && field.getOpcode() == Opcodes.GETSTATIC
                        && field.name.equals(name)
                ? field.owner
                : null;
    }

    /**
     * Returns the qualified name of the public class with this simple name in {@link #FALLBACK_PACKAGES}, or null if
     * there is none.
     */
    public static @Nullable String fallback(String simpleName, ClassSpace space) {
        for (String packageName : FALLBACK_PACKAGES) {
            ClassHeader header = space.header(packageName.replace('.', '/') + "/" + simpleName);
            if (header != null && header.is(Opcodes.ACC_PUBLIC)) {
                return packageName + "." + simpleName;
            }
        }
        return null;
    }
}
