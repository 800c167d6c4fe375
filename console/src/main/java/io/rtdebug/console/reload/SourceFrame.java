package io.rtdebug.console.reload;

import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Past;
import io.rtdebug.console.model.Variable;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/**
 * Presents a stack frame of a companion class under the class, method name and descriptor that the user wrote. A
 * companion, such as {@code Cart$Reloaded1}, holds the methods that a reload (hot swap) could not put into the loaded
 * class.
 */
public record SourceFrame(Frame actual, Class<?> declaringClass, String methodName, String methodDescriptor)
        implements Frame {
    /** Wraps a frame that is in a companion. Any other frame is returned unchanged. */
    public static Frame of(Frame frame) {
        Class<?> host = Edits.host(frame.declaringClass());
        EditedClass edited = host == frame.declaringClass() ? null : Edits.of(host);
        if (edited == null) {
            return frame;
        }
        String key = edited.methodAt(new EditedClass.Home(
                Type.getInternalName(frame.declaringClass()), frame.methodName(), frame.methodDescriptor()));
        String method =
                key == null ? frame.methodName() + frame.methodDescriptor() : key.replace(EditedClass.STATIC, "");
        int parameters = method.indexOf('(');
        return new SourceFrame(frame, host, method.substring(0, parameters), method.substring(parameters));
    }

    /**
     * Returns whether a reload has removed the frame's method or class from the source, so that the method has no newer
     * version.
     */
    public static boolean isDropped(Frame frame) {
        Frame written = of(frame);
        EditedClass edited = Edits.of(written.declaringClass());
        return edited != null
                && (edited.isRetired()
                        || EditedClass.method(edited.source(), written.methodName(), written.methodDescriptor())
                                == null);
    }

    @Override
    public @Nullable String fileName() {
        return actual.fileName();
    }

    @Override
    public int line() {
        return actual.line();
    }

    @Override
    public @Nullable Variable self() {
        return actual.self();
    }

    @Override
    public List<Variable> variables() {
        return actual.variables();
    }

    @Override
    public boolean hasVariableNames() {
        return actual.hasVariableNames();
    }

    @Override
    public @Nullable Past past() {
        return actual.past();
    }
}
