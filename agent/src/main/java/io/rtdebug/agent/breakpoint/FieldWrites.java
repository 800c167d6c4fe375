package io.rtdebug.agent.breakpoint;

import io.rtdebug.agent.classes.ClassLookup;
import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.agent.classes.ClassSummary;
import io.rtdebug.agent.code.MethodCode;
import io.rtdebug.agent.site.ProbedClass;
import io.rtdebug.agent.site.Site;
import io.rtdebug.agent.site.SiteKind;
import io.rtdebug.agent.transform.LoadedClasses;
import io.rtdebug.console.model.Location;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FieldNode;

/** Finds the code that writes a watched field. */
final class FieldWrites {
    private FieldWrites() {}

    /** Returns the sites (places for injected code) of the instructions in one class that write the field. */
    static List<Site> sites(Breakpoint watch, Location.Field field, ProbedClass probed) {
        List<Site> sites = new ArrayList<>();
        for (MethodCode method : Objects.requireNonNull(probed.code()).methods()) {
            for (int index = 0; index < method.size(); index++) {
                if (method.instruction(index) instanceof FieldInsnNode write
                        && (write.getOpcode() == Opcodes.PUTFIELD || write.getOpcode() == Opcodes.PUTSTATIC)
                        && write.name.equals(field.field())
                        && watch.matcher.matches(declarer(write, probed), null)) {
                    int id = probed.siteId(SiteKind.WRITE, method.key(), index, method.line(index));
                    if (id != ProbedClass.NO_SITE) {
                        sites.add(Site.of(probed, id));
                    }
                }
            }
        }
        return sites;
    }

    /**
     * Returns the name of the class that declares the written field. The instruction names the class through which the
     * source accessed the field, and that class may only inherit it.
     */
    private static String declarer(FieldInsnNode write, ProbedClass user) {
        for (String name = write.owner; name != null; ) {
            byte[] bytes = name.equals(user.name()) ? user.bytes() : ClassLookup.classFile(user.loader(), name);
            if (bytes == null) {
                return name;
            }
            ClassNode node = new ClassNode();
            new ClassReader(bytes).accept(node, ClassReader.SKIP_CODE);
            for (FieldNode declared : node.fields) {
                if (declared.name.equals(write.name)) {
                    return name;
                }
            }
            name = node.superName;
        }
        return write.owner;
    }

    /** Returns the loaded classes that could write the field. */
    static List<Class<?>> writers(Location.Field field, List<Class<?>> declarers, LoadedClasses classes) {
        boolean isShared = declarers.isEmpty() || declarers.stream().anyMatch(it -> isSeenByOtherPackages(field, it));
        return classes.probeable().stream()
                .filter(type -> isShared
                        || declarers.stream().anyMatch(it -> it.getPackageName().equals(type.getPackageName())))
                .filter(type -> {
                    byte[] bytes = ClassLookup.classFile(type.getClassLoader(), ClassOrigins.internalName(type));
                    return bytes == null
                            ? ClassOrigins.isOwn(type.getProtectionDomain()) || declarers.contains(type)
                            : new ClassSummary(bytes).mentions(field.field());
                })
                .toList();
    }

    private static boolean isSeenByOtherPackages(Location.Field field, Class<?> declarer) {
        try {
            return (declarer.getDeclaredField(field.field()).getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED))
                    != 0;
        } catch (NoSuchFieldException | LinkageError cannotTell) {
            return true;
        }
    }
}
