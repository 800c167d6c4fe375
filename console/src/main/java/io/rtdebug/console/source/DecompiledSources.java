package io.rtdebug.console.source;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.jvm.Daemons;
import io.rtdebug.console.model.Classes;
import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** Stands in for source that is not found. Any thread may ask. */
public final class DecompiledSources {
    /** How long a stop waits for it. Most classes take about a second. */
    private static final Duration SOON = Duration.ofSeconds(8);

    private final Classes classes;
    private volatile ClassValue<Future<SourceFile>> byTopClass = newCache();

    DecompiledSources(Classes classes) {
        this.classes = classes;
    }

    private ClassValue<Future<SourceFile>> newCache() {
        return new ClassValue<>() {
            @Override
            protected Future<SourceFile> computeValue(Class<?> top) {
                return Daemons.start("decompile", () -> new Decompilation(classes, top).run());
            }
        };
    }

    /** To be called when classes have been redefined. */
    void forget() {
        byTopClass = newCache();
    }

    /** Null if it has failed, or is not done yet. */
    public @Nullable SourceFile ifSoonDone(Class<?> type) {
        return Daemons.await(start(type), SOON);
    }

    public boolean isUnderWay(Class<?> type) {
        return !start(type).isDone();
    }

    /** @throws Refusal if it cannot be decompiled, or the user has interrupted the wait */
    public SourceFile require(Class<?> type) {
        try {
            return start(type).get();
        } catch (ExecutionException failed) {
            throw new Refusal(Sources.notFound(type) + ". Nor can it be decompiled: " + failed.getCause());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new Refusal("the wait for the decompiler was interrupted; ask again");
        }
    }

    private Future<SourceFile> start(Class<?> type) {
        Class<?> top = type;
        try {
            while (top.getEnclosingClass() != null) {
                top = top.getEnclosingClass();
            }
        } catch (LinkageError missing) {
            // It is decompiled by itself.
        }
        return byTopClass.get(top);
    }
}
