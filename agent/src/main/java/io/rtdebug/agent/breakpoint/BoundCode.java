package io.rtdebug.agent.breakpoint;

import io.rtdebug.agent.site.Site;
import io.rtdebug.console.eval.Evaluator;
import io.rtdebug.console.eval.Snippet;
import io.rtdebug.console.model.Frame;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Caches a breakpoint's Java code (its condition, action or log expressions) as compiled for one site, that is, one
 * place in the bytecode. The cache is attached to the program's class that contains the site, so that the compiled code
 * can be unloaded together with that class.
 */
public final class BoundCode {
    private static final ClassValue<Map<Breakpoint, Map<Integer, BoundCode>>> BY_CLASS = new ClassValue<>() {
        @Override
        protected Map<Breakpoint, Map<Integer, BoundCode>> computeValue(Class<?> type) {
            return Collections.synchronizedMap(new WeakHashMap<>());
        }
    };

    // Two threads may compile the same text at once. That wastes a little work, but means that no lock is held while
    // the program's class loaders run.
    private final Map<String, Snippet> expressions = new ConcurrentHashMap<>();
    private final AtomicBoolean broken = new AtomicBoolean();
    private volatile @Nullable Snippet condition;

    public static BoundCode of(Breakpoint breakpoint, Site site) {
        return BY_CLASS.get(site.owner().type())
                .computeIfAbsent(breakpoint, key -> new ConcurrentHashMap<>())
                .computeIfAbsent(site.id(), key -> new BoundCode());
    }

    @Nullable
    Snippet compiledCondition() {
        return condition;
    }

    Snippet condition(String java, Frame frame, Evaluator evaluator) {
        Snippet compiled = condition;
        if (compiled == null) {
            compiled = evaluator.compile(java, Snippet.Form.CONDITION, frame);
            condition = compiled;
        }
        return compiled;
    }

    Snippet compiled(String java, Snippet.Form form, Frame frame, Evaluator evaluator) {
        return cached(java, () -> evaluator.compile(java, form, frame));
    }

    public Snippet cached(String key, Supplier<Snippet> compiler) {
        Snippet compiled = expressions.get(key);
        if (compiled == null) {
            compiled = compiler.get();
            expressions.put(key, compiled);
        }
        return compiled;
    }

    /** Returns whether some of the breakpoint's code failed to compile at this site. If so, the user has been told. */
    boolean isBroken() {
        return broken.get();
    }

    /** Records that the code failed to compile, and returns true if this is the first such failure at this site. */
    boolean markBroken(Breakpoint owner) {
        owner.isBroken = true;
        return !broken.getAndSet(true);
    }
}
