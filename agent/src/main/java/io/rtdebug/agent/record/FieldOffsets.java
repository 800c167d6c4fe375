package io.rtdebug.agent.record;

import io.rtdebug.agent.boot.bridge.EventLog;
import io.rtdebug.agent.boot.bridge.Recording;
import io.rtdebug.agent.event.ProgramThread;
import io.rtdebug.agent.site.RecordedFields;
import io.rtdebug.console.jvm.ObjectFields;
import io.rtdebug.console.model.Cell;
import java.lang.reflect.Field;
import org.jspecify.annotations.Nullable;

/**
 * Converts between fields and the numbers that stand for them in recorded write events: the offset in the object for an
 * instance field, and the number from {@link RecordedFields} for a static field.
 */
final class FieldOffsets {
    private final RecordedFields fields;

    FieldOffsets(RecordedFields fields) {
        this.fields = fields;
    }

    /**
     * Returns the offset of an instance field, or zero if the field is not found. The program's thread calls this at
     * the first recorded write to the field.
     *
     * @param number the field's number in {@link RecordedFields}
     * @param owner the object that is written to
     */
    int find(int number, Object owner) {
        RecordedFields.Named named = fields.named(number);
        // Looking in a class that lacks the field creates an exception. Mark the thread as being in the debugger, so
        // that the exception is not taken for one of the program's.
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

    /** Returns the field or array element that a write event wrote to, or null if it cannot be identified. */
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

    /** Returns the static field with the given number, or null if its class can no longer be loaded. */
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
