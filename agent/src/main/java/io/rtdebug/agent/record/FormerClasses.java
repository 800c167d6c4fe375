package io.rtdebug.agent.record;

import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.console.jvm.Interventions;
import io.rtdebug.console.model.Past;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The code that the program's classes had at some time in the record, which a later reload may have replaced. */
final class FormerClasses implements Past.ClassFiles {
    private final RecordedClasses classes;
    private final long stamp;
    private final Set<String> editedConstants;
    private final Map<Class<?>, Object> attachments = new ConcurrentHashMap<>();

    /** @param stamp the time, as a stamp of {@link Interventions} */
    FormerClasses(RecordedClasses classes, long stamp) {
        this.classes = classes;
        this.stamp = stamp;
        editedConstants = Interventions.constantsEditedSince(stamp);
    }

    @Override
    public byte @Nullable [] of(Class<?> type) {
        if (classes.loaded.isChangedByAnotherTool(type)) {
            return null;
        }
        byte[] former = Interventions.formerClassFile(type, stamp);
        return former != null ? former : classes.loaded.bytes(type.getClassLoader(), ClassOrigins.internalName(type));
    }

    @Override
    public Set<String> editedConstants() {
        return editedConstants;
    }

    @Override
    public <T> T attachment(Class<T> type, Supplier<T> maker) {
        return type.cast(attachments.computeIfAbsent(type, key -> maker.get()));
    }
}
