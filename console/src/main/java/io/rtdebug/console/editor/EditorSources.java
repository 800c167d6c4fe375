package io.rtdebug.console.editor;

import io.rtdebug.console.edit.Edits;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Location;
import io.rtdebug.console.model.Refusal;
import io.rtdebug.console.source.AlignedSource;
import io.rtdebug.console.source.SourceFile;
import io.rtdebug.console.source.Sources;
import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The source of frames, as an editor opens it: a file by its path, and anything else by a handle. */
final class EditorSources {
    private final Sources sources;
    private final Handles handles;
    private final Map<String, Integer> known = new ConcurrentHashMap<>();

    /** Holds its class weakly, since a handle lasts as long as the session. */
    private record Packed(
            WeakReference<Class<?>> type,
            String className,
            @Nullable String fileName) {}

    EditorSources(Sources sources, Handles handles) {
        this.sources = sources;
        this.handles = handles;
    }

    /** Null for a frame that has no lines. Nothing is decompiled until the editor opens it. */
    Requests.@Nullable Origin of(Frame frame) {
        if (frame.line() < 1) {
            return null;
        }
        Class<?> type = Edits.host(frame.declaringClass());
        SourceFile file = sources.of(type, frame.fileName());
        String name = Objects.requireNonNullElse(
                frame.fileName(), Sources.usualFileName(type.getName().replace('.', '/')));
        if (file != null && file.modified() != 0) {
            return new Requests.Origin(name, file.name(), 0, null);
        }
        String top = type.getName().replaceFirst("(?<=[^.$])\\$.*", "");
        int handle = known.computeIfAbsent(
                top + "@" + System.identityHashCode(type.getClassLoader()),
                any -> handles.add(new Packed(new WeakReference<>(type), top, frame.fileName()), null));
        return new Requests.Origin(name, null, handle, file == null ? "decompiled" : file.name());
    }

    private Packed packed(int handle) {
        return (Packed) handles.get(handle, Packed.class, "source").target();
    }

    String text(int handle) {
        Packed packed = packed(handle);
        Class<?> type = packed.type().get();
        if (type == null) {
            throw new Refusal(packed.className() + " has been unloaded");
        }
        SourceFile file = sources.of(type, packed.fileName());
        return file != null
                ? file.text()
                : AlignedSource.of(sources.decompiled().require(type));
    }

    Location location(int handle, int line) {
        return new Location.ClassLine(packed(handle).className(), line);
    }
}
