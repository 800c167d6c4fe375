package io.rtdebug.agent.forked;

import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.console.jvm.WeakIdentityMap;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.IllegalClassFormatException;
import java.security.ProtectionDomain;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the agent away from a build tool's own code. A class is passed on to the agent only if its class loader has
 * loaded one of the user's classes, or is the agent's own loader. The agent is not even started until one of the user's
 * classes is loaded.
 */
public final class ToolFilter implements ClassFileTransformer {
    private final Supplier<ClassFileTransformer> starter;
    private final WeakIdentityMap<ClassLoader, Boolean> usersLoaders = new WeakIdentityMap<>();
    private volatile @Nullable ClassFileTransformer agent;

    /**
     * Creates the filter.
     *
     * @param starter starts the agent, and returns the transformer that the agent would otherwise have registered
     */
    public ToolFilter(Supplier<ClassFileTransformer> starter) {
        this.starter = starter;
        // Load, in advance, the classes that transform() uses. Otherwise transform() could need a class while
        // transforming that class.
        ClassOrigins.isOwn(null);
        usersLoaders.get(ClassLoader.getPlatformClassLoader());
    }

    @Override
    public byte @Nullable [] transform(
            @Nullable Module module,
            @Nullable ClassLoader loader,
            @Nullable String name,
            @Nullable Class<?> redefined,
            @Nullable ProtectionDomain domain,
            byte[] bytes)
            throws IllegalClassFormatException {
        if (loader == null || (loader != getClass().getClassLoader() && !isUsers(loader, domain))) {
            return null;
        }
        ClassFileTransformer started = agent;
        return started == null ? null : started.transform(module, loader, name, redefined, domain, bytes);
    }

    private boolean isUsers(ClassLoader loader, @Nullable ProtectionDomain domain) {
        if (usersLoaders.get(loader) != null) {
            return true;
        }
        if (!ClassOrigins.isOwn(domain)) {
            return false;
        }
        start();
        usersLoaders.put(loader, true);
        return true;
    }

    private synchronized void start() {
        if (agent == null) {
            agent = starter.get();
        }
    }
}
