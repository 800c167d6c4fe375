package io.rtdebug.agent.reload;

import io.rtdebug.console.source.SourceFile;
import io.rtdebug.console.source.Sources;
import java.io.File;

/**
 * A Java source file, for one of the loaders that its classes belong to.
 *
 * @param className the internal name of the class that it is named after, which need not exist
 */
record ProjectFile(File file, String className, Target target) {
    SourceFile read() {
        return Sources.read(file.toPath());
    }

    /** Whether an annotation processor or another tool of the build wrote it. */
    boolean isGenerated() {
        return file.getPath().replace('\\', '/').matches(".*/(target/generated-[\\w-]*sources|build/generated)/.*");
    }

    String simpleName() {
        return className.substring(className.lastIndexOf('/') + 1);
    }
}
