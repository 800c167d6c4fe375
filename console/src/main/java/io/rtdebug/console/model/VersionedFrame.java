package io.rtdebug.console.model;

import org.jspecify.annotations.Nullable;

/**
 * A frame that knows which version of its class it is running. A reload (hot swap) replaces a class, but frames that
 * are already running keep the old code.
 */
public interface VersionedFrame {
    /**
     * Returns an object that is the same for all frames that run the same version, or null if the version is not known.
     */
    @Nullable
    Object version();

    /** Returns whether the frame's class has been replaced since the frame was entered. */
    boolean isOutdated();
}
