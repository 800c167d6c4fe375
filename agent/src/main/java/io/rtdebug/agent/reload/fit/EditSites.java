package io.rtdebug.agent.reload.fit;

import io.rtdebug.agent.boot.bridge.EditLinks;
import io.rtdebug.console.jvm.PrivateAccess;
import io.rtdebug.console.jvm.ReceiverCheck;
import io.rtdebug.console.reload.EditedMembers;
import java.lang.invoke.CallSite;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.invoke.MutableCallSite;
import java.util.Collections;
import java.util.Set;
import java.util.WeakHashMap;
import org.objectweb.asm.Opcodes;

/**
 * Links the {@code invokedynamic} call sites that a reload writes in place of field accesses and calls that the JVM
 * could not resolve correctly. Every reload retargets these call sites, since it may change which member they refer to.
 */
final class EditSites {
    static final MethodType BOOTSTRAP_TYPE = MethodType.methodType(
            CallSite.class,
            MethodHandles.Lookup.class,
            String.class,
            MethodType.class,
            int.class,
            String.class,
            String.class);

    private static final Set<Linked> SITES =
            Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

    private EditSites() {}

    private static final class Linked extends MutableCallSite {
        private final int tag;
        private final Class<?> owner;
        private final String name;
        private final MethodType member;

        Linked(MethodType type, int tag, Class<?> owner, String name, MethodType member) {
            super(type);
            this.tag = tag;
            this.owner = owner;
            this.name = name;
            this.member = member;
        }

        void point() throws ReflectiveOperationException {
            MethodHandle target = EditedMembers.find(tag, owner, name, member).asType(type());
            String action =
                    switch (tag) {
                        case Opcodes.H_GETFIELD -> "read field \"" + name;
                        case Opcodes.H_PUTFIELD -> "assign field \"" + name;
                        case Opcodes.H_INVOKEVIRTUAL, Opcodes.H_INVOKEINTERFACE, Opcodes.H_INVOKESPECIAL ->
                            "invoke \"" + owner.getName() + "." + name + "()";
                        default -> null;
                    };
            setTarget(action == null ? target : ReceiverCheck.add(target, action));
        }
    }

    static void install() {
        try {
            EditLinks.install(MethodHandles.lookup().findStatic(EditSites.class, "link", BOOTSTRAP_TYPE));
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    static CallSite link(
            MethodHandles.Lookup caller, String name, MethodType type, int tag, String owner, String descriptor) {
        ClassLoader loader = caller.lookupClass().getClassLoader();
        try {
            Linked site = new Linked(
                    type,
                    tag,
                    Class.forName(owner.replace('/', '.'), false, loader),
                    name,
                    MethodType.fromMethodDescriptorString(
                            descriptor.startsWith("(") ? descriptor : "()" + descriptor, loader));
            site.point();
            SITES.add(site);
            return site;
        } catch (ReflectiveOperationException e) {
            throw new IncompatibleClassChangeError(
                    owner.replace('/', '.') + "." + name + " cannot be reached since the reload: " + e);
        }
    }

    static void retargetAll() {
        for (Linked site : SITES.toArray(new Linked[0])) {
            try {
                // Skip a class that is not fully initialised. Retargeting could wait for the initialising thread, which
                // may be paused, and skipping is safe because only that thread's code can be using the class so far.
                if (PrivateAccess.isInitialised(site.owner) || site.owner.isInterface()) {
                    site.point();
                }
            } catch (ReflectiveOperationException | LinkageError dropped) {
                // The member is gone. Only code from before the reload uses this call site, which keeps its old target.
            }
        }
    }
}
