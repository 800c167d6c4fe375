package io.rtdebug.console.editor;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Location;
import io.rtdebug.console.reload.Edits;
import io.rtdebug.console.render.FrameLines;
import io.rtdebug.console.source.AlignedSource;
import io.rtdebug.console.source.SourceFile;
import io.rtdebug.console.source.Sources;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Tells an editor where to find a frame's source. A file on disk is named by its path. Any other source, such as a jar
 * entry or decompiled code, is named by a handle: a number with which the editor asks for the text.
 */
final class EditorSources {
    private final Sources sources;
    private final Handles handles;
    private final Map<String, Integer> known = new ConcurrentHashMap<>();

    /**
     * A source that is not a file on disk. It refers to the class only weakly, since the source's handle lasts as long
     * as the editor is connected and must not keep the class loaded.
     */
    private record Packed(
            WeakReference<Class<?>> type,
            String className,
            @Nullable String fileName) {}

    EditorSources(Sources sources, Handles handles) {
        this.sources = sources;
        this.handles = handles;
    }

    /**
     * Returns where a frame's source is, or null if the frame has no line number. Nothing is decompiled until the
     * editor opens the source.
     */
    Requests.@Nullable Origin of(Frame frame) {
        return frame.line() < 1 ? null : of(Edits.host(frame.declaringClass()), frame.fileName());
    }

    /**
     * Describes the frames of a thread that is not stopped. A stack trace gives only class names, so a frame gets no
     * source if several loaded classes have the class name that the frame gives.
     */
    List<Requests.StackEntry> entries(List<StackTraceElement> frames, int firstLevel, List<Class<?>> loaded) {
        Map<String, List<Class<?>>> byName = loaded.stream().collect(Collectors.groupingBy(Class::getName));
        List<Requests.StackEntry> entries = new ArrayList<>();
        for (StackTraceElement frame : frames) {
            FrameLines.Entry entry = FrameLines.Entry.of(frame);
            List<Class<?>> types = byName.getOrDefault(entry.className(), List.of());
            Requests.Origin source =
                    types.size() == 1 && frame.getLineNumber() > 0 ? of(types.get(0), frame.getFileName()) : null;
            entries.add(new Requests.StackEntry(
                    handles.of(firstLevel + entries.size() + 1) | Integer.MIN_VALUE,
                    entry.toString(),
                    source,
                    source == null ? 0 : frame.getLineNumber(),
                    FrameLines.isPlumbing(entry),
                    false));
        }
        return entries;
    }

    private Requests.Origin of(Class<?> type, @Nullable String fileName) {
        SourceFile file = sources.of(type, fileName);
        String name = Objects.requireNonNullElse(
                fileName, Sources.usualFileName(type.getName().replace('.', '/')));
        if (file != null && file.modified() != 0) {
            return new Requests.Origin(name, file.name(), 0, null);
        }
        String top = type.getName().replaceFirst("(?<=[^.$])\\$.*", "");
        int handle = known.computeIfAbsent(
                top + "@" + System.identityHashCode(type.getClassLoader()),
                any -> handles.add(new Packed(new WeakReference<>(type), top, fileName), null));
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
