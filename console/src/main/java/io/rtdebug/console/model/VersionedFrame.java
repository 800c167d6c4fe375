package io.rtdebug.console.model;

import org.jspecify.annotations.Nullable;

/** A frame that knows which version of its class it runs, since a reload leaves running frames as they are. */
public interface VersionedFrame {
    /** The same object for all frames that run the same version; null if it is not known. */
    @Nullable
    Object version();

    /** Whether its class has been replaced since it was entered. */
    boolean isOutdated();
}
