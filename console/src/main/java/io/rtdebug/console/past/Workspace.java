package io.rtdebug.console.past;

import io.rtdebug.console.jvm.Immutables;
import io.rtdebug.console.jvm.ObjectFields;
import io.rtdebug.console.model.Past;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What the runs of interpreted code share for as long as the user stays in the past. */
final class Workspace {
    final Library library;

    /** The objects that typed code has made. They belong to no moment, so they are read as they are. */
    final Map<Object, Heap.Kind> objects = Collections.synchronizedMap(new IdentityHashMap<>());

    private Workspace(Past.ClassFiles files) {
        library = new Library(files);
    }

    static Workspace of(Past past) {
        return past.classFiles().attachment(Workspace.class, () -> new Workspace(past.classFiles()));
    }

    /** Remembers which of the objects that a finished run has made can still be reached from the given values. */
    void keep(Heap heap, List<@Nullable Object> roots) {
        List<@Nullable Object> left = new ArrayList<>(roots);
        while (!left.isEmpty()) {
            Object next = left.remove(left.size() - 1);
            Heap.Kind kind = heap.kinds.remove(next);
            if (next != null && kind != null && !Immutables.isValue(next)) {
                objects.put(next, kind);
                if (next instanceof Object[] elements) {
                    left.addAll(Arrays.asList(elements));
                } else if (kind == Heap.Kind.MADE) {
                    ObjectFields.values(next, type -> !type.isPrimitive()).forEach(left::add);
                    left.addAll(Lambdas.capturedBy(next));
                }
            }
        }
    }
}
