package io.rtdebug.console.repl;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.error.Spelling;
import io.rtdebug.console.files.TextFiles;
import io.rtdebug.console.files.UserPaths;
import io.rtdebug.console.plugin.Plugin;
import io.rtdebug.console.plugin.Profile;
import io.rtdebug.console.render.Exceptions;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/**
 * Finds plugins and profiles on the class path and in {@code RTDEBUG_HOME/plugins}. A profile is a named choice of
 * plugins and settings.
 */
public final class PluginFinder {
    /**
     * The number of failures after which the search gives up. A limit is needed because a broken services file can make
     * {@code ServiceLoader} fail at the same entry for ever.
     */
    private static final int MAX_FAILURES = 50;

    private final ClassLoader loader;
    private final Consumer<String> problems;

    private record BuiltInProfile(String name, boolean loadsStandard, Map<String, String> settings) implements Profile {
        @Override
        public List<String> plugins(List<String> standard) {
            return loadsStandard ? standard : List.of();
        }
    }

    /**
     * Prepares a class loader for the plugin jars.
     *
     * @param problems receives a message for each jar or plugin that is skipped
     */
    public PluginFinder(@Nullable Path home, Consumer<String> problems) {
        this.problems = problems;
        File[] jars = home == null
                ? null
                : home.resolve("plugins").toFile().listFiles((folder, name) -> name.endsWith(".jar"));
        URL[] urls = Stream.ofNullable(jars)
                .flatMap(Arrays::stream)
                .sorted()
                .flatMap(this::usable)
                .toArray(URL[]::new);
        loader = urls.length == 0
                ? Plugin.class.getClassLoader()
                : new URLClassLoader("rtdebug-plugins", urls, Plugin.class.getClassLoader());
    }

    private Stream<URL> usable(File jar) {
        Path path = UserPaths.parse(jar.getPath());
        String why = path == null ? "this JVM cannot name it" : TextFiles.whyUntrusted(path);
        try {
            new ZipFile(jar).close();
            if (why == null) {
                return Stream.of(jar.toURI().toURL());
            }
        } catch (IOException e) {
            why = "it is not a jar (" + e.getMessage() + ")";
        }
        problems.accept("skipped the plugin " + jar + ": " + why);
        return Stream.empty();
    }

    List<Plugin> plugins() {
        return find(Plugin.class, Plugin::name);
    }

    /**
     * Returns the profile that has this name.
     *
     * @throws Refusal if there is no such profile
     */
    public Profile profile(String name) {
        List<Profile> profiles = new ArrayList<>(List.of(
                new BuiltInProfile("standard", true, Map.of()),
                new BuiltInProfile("minimal", false, Map.of("color", "off"))));
        if (profiles.stream().noneMatch(it -> it.name().equals(name))) {
            profiles.addAll(find(Profile.class, Profile::name));
        }
        List<String> names = profiles.stream().map(Profile::name).toList();
        if (!names.contains(name)) {
            throw new Refusal("there is no profile '" + name + "'; did you mean '" + Spelling.nearest(name, names)
                    + "'? The profiles are " + String.join(", ", names));
        }
        return profiles.get(names.indexOf(name));
    }

    private <T> List<T> find(Class<T> service, Function<T, String> nameOf) {
        List<T> found = new ArrayList<>();
        Iterator<T> providers = ServiceLoader.load(service, loader).iterator();
        for (int failures = 0; failures < MAX_FAILURES; ) {
            try {
                if (!providers.hasNext()) {
                    break;
                }
                T provider = providers.next();
                Objects.requireNonNull(nameOf.apply(provider), "its name is null");
                found.add(provider);
            } catch (ServiceConfigurationError | LinkageError | RuntimeException e) {
                failures++;
                problems.accept("skipped a broken plugin: " + e.getMessage()
                        + (e.getCause() == null ? "" : " (" + Exceptions.rootCause(e) + ")"));
            }
        }
        return found;
    }
}
