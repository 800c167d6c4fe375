package io.rtdebug.console.eval.types;

import io.rtdebug.console.jvm.WeakIdentityMap;
import io.rtdebug.console.model.Classes;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;

/** Caches the class files ({@link ClassHeader}s) that each class loader can see, for as long as the loader lives. */
public final class HeaderCache {
    private final Classes classes;
    private final Map<String, Optional<ClassHeader>> jdk = new ConcurrentHashMap<>();
    private final WeakIdentityMap<ClassLoader, Map<String, Optional<ClassHeader>>> byLoader = new WeakIdentityMap<>();

    public HeaderCache(Classes classes) {
        this.classes = classes;
    }

    @Nullable
    ClassHeader find(ClassLoader loader, String name) {
        boolean isJdk = name.startsWith("java/");
        Map<String, Optional<ClassHeader>> known =
                isJdk ? jdk : byLoader.computeIfAbsent(loader, ConcurrentHashMap::new);
        if (!known.containsKey(name)) {
            byte[] bytes = classes.bytes(isJdk ? null : loader, name);
            known.put(
                    name,
                    Optional.ofNullable(bytes).filter(it -> declares(it, name)).map(ClassHeader::new));
        }
        return known.getOrDefault(name, Optional.empty()).orElse(null);
    }

    // Checks the class's name, because a file system that ignores case returns List.class when asked for "list".
    private static boolean declares(byte[] bytes, String name) {
        try {
            return new ClassReader(bytes).getClassName().equals(name);
        } catch (IllegalArgumentException | IndexOutOfBoundsException notAClassFile) {
            return false;
        }
    }
}
