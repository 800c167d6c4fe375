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

/** A breakpoint's Java as compiled for one site. The site's class holds it, so that both can be unloaded together. */
public final class BoundCode {
    private static final ClassValue<Map<Breakpoint, Map<Integer, BoundCode>>> BY_CLASS = new ClassValue<>() {
        @Override
        protected Map<Breakpoint, Map<Integer, BoundCode>> computeValue(Class<?> type) {
            return Collections.synchronizedMap(new WeakHashMap<>());
        }
    };

    // Threads may race to compile. That wastes a little work, but holds no lock while the program's loaders run.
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

    /** Whether some of it does not compile here, which the user has been told. */
    boolean isBroken() {
        return broken.get();
    }

    /** True the first time. */
    boolean markBroken(Breakpoint owner) {
        owner.isBroken = true;
        return !broken.getAndSet(true);
    }
}
