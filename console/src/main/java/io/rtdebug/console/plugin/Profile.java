package io.rtdebug.console.plugin;

import java.util.List;
import java.util.Map;

/**
 * A set of plugins and settings, chosen with the option {@code profile=}. List your implementing class in
 * {@code META-INF/services/io.rtdebug.console.plugin.Profile}.
 */
public interface Profile {
    String name();

    /**
     * Returns the names of the plugins to load, in order.
     *
     * @param standard the names of the plugins that the {@code standard} profile would load
     */
    List<String> plugins(List<String> standard);

    /** Returns the profile's settings, with keys and values as the {@code set} command takes them. */
    default Map<String, String> settings() {
        return Map.of();
    }
}
