package io.rtdebug.console.jvm;

import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A map with weak keys that are compared by identity. It never calls a key's {@code equals} or {@code hashCode}, since
 * a key may be an object such as a class loader or a thread, whose methods the debugged program may have overridden.
 * The map is thread-safe. It is used during the agent's {@code premain}, so it must use no lambdas or streams, which
 * are slow to start.
 */
public final class WeakIdentityMap<K, V> {
    private final ReferenceQueue<Object> collected = new ReferenceQueue<>();
    private final Map<Key, V> entries = new HashMap<>();

    private static final class Key extends WeakReference<Object> {
        private final int hash;

        Key(Object referent, @Nullable ReferenceQueue<Object> queue) {
            super(referent, queue);
            hash = System.identityHashCode(referent);
        }

        @Override
        public int hashCode() {
            return hash;
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return this == other || (other instanceof Key key && get() != null && get() == key.get());
        }
    }

    public synchronized @Nullable V get(@Nullable K key) {
        dropCollected();
        return key == null ? null : entries.get(new Key(key, null));
    }

    public synchronized void put(K key, V value) {
        dropCollected();
        entries.put(new Key(key, collected), value);
    }

    public synchronized V computeIfAbsent(K key, Supplier<V> maker) {
        V value = get(key);
        if (value == null) {
            value = maker.get();
            put(key, value);
        }
        return value;
    }

    public synchronized @Nullable V remove(K key) {
        return entries.remove(new Key(key, null));
    }

    private void dropCollected() {
        for (Object key = collected.poll(); key != null; key = collected.poll()) {
            entries.remove((Key) key);
        }
    }
}
