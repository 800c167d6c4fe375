package io.rtdebug.agent.record;

import io.rtdebug.agent.boot.bridge.EventLog;
import io.rtdebug.agent.boot.bridge.Recording;
import io.rtdebug.agent.event.ProgramThread;
import io.rtdebug.agent.site.RecordedFields;
import io.rtdebug.console.jvm.ObjectFields;
import io.rtdebug.console.model.Cell;
import java.lang.reflect.Field;
import org.jspecify.annotations.Nullable;

/** Finds the fields that events name. */
final class FieldOffsets {
    private final RecordedFields fields;

    FieldOffsets(RecordedFields fields) {
        this.fields = fields;
    }

    /** For the program's thread, at a field's first write. Zero if it is not found. */
    int find(int number, Object owner) {
        RecordedFields.Named named = fields.named(number);
        // Looking in the wrong class makes an exception, which is not the program's.
        ProgramThread thread = ProgramThread.current();
        boolean isOutermost = thread.enterDebugger(false);
        try {
            boolean isReached = false;
            for (Class<?> type = owner.getClass(); type != null; type = type.getSuperclass()) {
                isReached |= type.getName().equals(named.owner());
                int offset = isReached ? Recording.offset(type, named.name()) : 0;
                if (offset != 0) {
                    return offset;
                }
            }
            return 0;
        } finally {
            if (isOutermost) {
                thread.leaveDebugger();
            }
        }
    }

    static int of(Field field) {
        return Recording.offset(field.getDeclaringClass(), field.getName());
    }

    /** The cell that a write's event is about; null if it cannot be told. */
    @Nullable
    Cell cell(long write, Object target) {
        int key = (int) write;
        if (Events.tag(write) == EventLog.ELEMENT) {
            return new Cell.OfArray(target, key);
        }
        Field field = Events.tag(write) == EventLog.STATIC
                ? staticField(key)
                : ObjectFields.of(target.getClass()).stream()
                        .filter(it -> of(it) == key)
                        .findFirst()
                        .orElse(null);
        return field == null ? null : new Cell.OfField(field, Events.tag(write) == EventLog.STATIC ? null : target);
    }

    /** Null if its class is gone. */
    @Nullable
    Field staticField(int number) {
        RecordedFields.Named named = fields.named(number);
        try {
            return Cell.OfField.find(
                    Class.forName(named.owner(), false, named.loader().get()), named.name());
        } catch (ClassNotFoundException | LinkageError gone) {
            return null;
        }
    }
}
