package io.rtdebug.console.eval.link;

import io.rtdebug.console.eval.types.ClassSpace;
import java.util.Map;
import java.util.Objects;

/**
 * The class loader for the classes of one console input. The loader and its classes can be garbage collected once
 * nothing refers to them.
 */
final class SnippetLoader extends ClassLoader {
    private final ClassSpace space;
    private final Map<String, byte[]> files;

    SnippetLoader(ClassSpace space, Map<String, byte[]> files) {
        super(space.loader());
        this.space = space;
        this.files = files;
    }

    @Override
    protected synchronized Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        Class<?> loaded = findLoadedClass(name);
        byte[] bytes = files.get(name.replace('.', '/'));
        if (loaded != null || bytes != null) {
            return loaded != null ? loaded : defineClass(name, bytes, 0, Objects.requireNonNull(bytes).length);
        }
        Class<?> declared = space.declaredType(name);
        return declared != null ? declared : space.load(name.replace('.', '/'));
    }
}
