package io.rtdebug.agent.reload;

import io.rtdebug.console.source.SourceFile;
import io.rtdebug.console.source.Sources;
import java.io.File;

/**
 * A Java source file, paired with one class loader that the file's classes belong to. The {@code target} holds that
 * loader.
 *
 * @param className the internal name of the class that the file is named after; that class need not exist
 */
record ProjectFile(File file, String className, Target target) {
    SourceFile read() {
        return Sources.read(file.toPath());
    }

    /** Returns whether an annotation processor or another build step generated the file, judging by its path. */
    boolean isGenerated() {
        return file.getPath().replace('\\', '/').matches(".*/(target/generated-[\\w-]*sources|build/generated)/.*");
    }

    String simpleName() {
        return className.substring(className.lastIndexOf('/') + 1);
    }
}
