package io.rtdebug.console.eval.syntax;

import java.lang.reflect.Field;
import java.lang.reflect.InaccessibleObjectException;
import java.lang.reflect.Modifier;
import org.eclipse.jdt.internal.compiler.lookup.ReferenceBinding;

/** ECJ keeps an exception in a constant. Its trace would hold every class on the stack of the first stop for ever. */
final class SharedExceptions {
    private SharedExceptions() {}

    static void dropTraces() {
        try {
            Field backtrace = Throwable.class.getDeclaredField("backtrace");
            backtrace.setAccessible(true);
            for (Field field : ReferenceBinding.class.getDeclaredFields()) {
                if (Modifier.isStatic(field.getModifiers()) && Throwable.class.isAssignableFrom(field.getType())) {
                    field.setAccessible(true);
                    Throwable shared = (Throwable) field.get(null);
                    shared.setStackTrace(new StackTraceElement[0]);
                    backtrace.set(shared, null);
                }
            }
        } catch (ReflectiveOperationException | InaccessibleObjectException withoutAgent) {
            // Then there is no program whose classes could be held.
        }
    }
}
