package io.rtdebug.agent.boot;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.MalformedURLException;
import java.net.URI;
import java.net.URL;
import java.security.ProtectionDomain;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/**
 * Loads the debugger and its libraries from the jar's {@code .classdata} entries, which no other class loader
 * recognises as classes.
 */
final class PrivateLoader extends ClassLoader {
    private static final String PREFIX = "META-INF/rtdebug/";

    static {
        registerAsParallelCapable();
    }

    /**
     * The protection domain is fetched at start-up, because the program may later install a SecurityManager that
     * forbids fetching it.
     */
    private final ProtectionDomain domain = PrivateLoader.class.getProtectionDomain();

    private final File file;
    private final ZipFile jar;

    PrivateLoader(File file) throws IOException {
        super("rtdebug", getPlatformClassLoader());
        this.file = file;
        this.jar = new ZipFile(file);
        // Keep assertions off in the debugger and its libraries, even if the program was started with -ea.
        clearAssertionStatus();
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        // Plugins on the class path must see the same SPI classes as the console does.
        if (name.startsWith("io.rtdebug.console.plugin.")) {
            return PrivateLoader.class.getClassLoader().loadClass(name);
        }
        if (!name.startsWith("io.")
                && !name.startsWith("org.")
                && !name.startsWith("net.")
                && !name.startsWith("com.github.")
                && !name.startsWith("com.google.gson.")
                && !name.startsWith("picocli.")) {
            return super.loadClass(name, resolve);
        }
        // The jar's copy of a library wins, even if the application has put its own on the boot class path.
        synchronized (getClassLoadingLock(name)) {
            Class<?> loaded = findLoadedClass(name);
            if (loaded != null) {
                return loaded;
            }
            ZipEntry entry = entry(name.replace('.', '/').concat(".class"));
            return entry == null ? super.loadClass(name, resolve) : define(name, entry);
        }
    }

    private Class<?> define(String name, ZipEntry entry) throws ClassNotFoundException {
        try (InputStream in = jar.getInputStream(entry)) {
            // Read into an array of the exact size. Other ways of reading leave copies in an idle program's heap.
            byte[] bytes = new byte[(int) entry.getSize()];
            return defineClass(name, bytes, 0, in.readNBytes(bytes, 0, bytes.length), domain);
        } catch (IOException e) {
            throw new ClassNotFoundException(name, e);
        }
    }

    @Override
    public @Nullable InputStream getResourceAsStream(String name) {
        ZipEntry entry = name.startsWith("io/rtdebug/console/plugin/") ? jar.getEntry(name) : entry(name);
        try {
            return entry == null ? super.getResourceAsStream(name) : jar.getInputStream(entry);
        } catch (IOException unreadable) {
            return null;
        }
    }

    @Override
    protected @Nullable URL findResource(String name) {
        ZipEntry entry = entry(name);
        try {
            return entry == null
                    ? null
                    : URI.create("jar:" + file.toURI() + "!/" + entry.getName()).toURL();
        } catch (MalformedURLException unnameable) {
            return null;
        }
    }

    @Override
    protected Enumeration<URL> findResources(String name) {
        URL url = findResource(name);
        return Collections.enumeration(url == null ? List.of() : List.of(url));
    }

    private @Nullable ZipEntry entry(String name) {
        return jar.getEntry(PREFIX.concat(name.endsWith(".class") ? name.concat("data") : name));
    }
}
