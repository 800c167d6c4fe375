package io.rtdebug.console.eval.syntax;

import java.lang.reflect.Field;
import java.lang.reflect.InaccessibleObjectException;
import java.lang.reflect.Modifier;
import org.eclipse.jdt.internal.compiler.lookup.ReferenceBinding;

/**
 * Clears the stack traces of the exceptions that the Eclipse compiler (ECJ) keeps in static fields. Such a trace would
 * for ever keep alive every class that was on the stack when the debugger first stopped.
 */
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
            // This happens only in a JVM without the debugger's agent, and then there is no debugged program whose
            // classes could leak.
        }
    }
}
