package io.rtdebug.console.source;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.jvm.Daemons;
import io.rtdebug.console.model.Classes;
import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** Decompiles classes whose source is not found, in the background, and caches the text. It is thread-safe. */
public final class DecompiledSources {
    /**
     * How long the console waits for the decompiler when it shows where a thread has stopped. Most classes take about a
     * second.
     */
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

    /** Clears the cache. It must be called when classes have been redefined. */
    void forget() {
        byTopClass = newCache();
    }

    /**
     * Waits a limited time for a class's decompiled text. Returns null if decompiling has failed, or is not done yet.
     */
    public @Nullable SourceFile awaitBriefly(Class<?> type) {
        return Daemons.await(start(type), SOON);
    }

    public boolean isUnderWay(Class<?> type) {
        return !start(type).isDone();
    }

    /**
     * Returns a class's decompiled text, waiting as long as it takes.
     *
     * @throws Refusal if the class cannot be decompiled, or the user has interrupted the wait
     */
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
            // The enclosing class cannot be loaded, so the nested class is decompiled by itself.
        }
        return byTopClass.get(top);
    }
}
