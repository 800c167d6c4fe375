package io.rtdebug.agent.dap;

import io.rtdebug.agent.attach.JvmLink;
import io.rtdebug.console.editor.Requests;
import io.rtdebug.console.error.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The JVMs that are being debugged. A launched command may start several JVMs, at once or one after another. The editor
 * names each thread, frame and value by an integer called a handle. A handle's lowest bits identify the JVM that owns
 * the handle.
 */
final class Targets {
    private final AtomicReferenceArray<@Nullable JvmLink> byNumber = new AtomicReferenceArray<>(1 << Requests.JVM_BITS);
    private int last = -1;
    /** The handle of the thread that stopped last. A request without a handle goes to that thread's JVM. */
    private int latest;

    /**
     * Adds a JVM, and returns the number that identifies it in handles. Numbers are given out in rotation, so that the
     * number of a JVM that has just ended is not reused at once.
     */
    int add(JvmLink jvm) {
        for (int tried = 0; tried < byNumber.length(); tried++) {
            last = (last + 1) % byNumber.length();
            if (byNumber.compareAndSet(last, null, jvm)) {
                return last;
            }
        }
        throw new Refusal("at most " + byNumber.length() + " JVMs can be debugged at once");
    }

    void remove(int number) {
        byNumber.set(number, null);
    }

    void noteStop(int thread) {
        latest = thread;
    }

    /** Returns the JVMs that are connected. Any thread may call this. */
    List<JvmLink> all() {
        return IntStream.range(0, byNumber.length())
                .mapToObj(byNumber::get)
                .flatMap(Stream::ofNullable)
                .toList();
    }

    @Nullable
    JvmLink owner(int handle) {
        return byNumber.get(handle & (byNumber.length() - 1));
    }

    /**
     * Returns the request interface of the JVM that owns a handle.
     *
     * @param handle 0 for the JVM that stopped last, or for any JVM if that one has ended
     */
    Requests of(int handle) {
        JvmLink jvm = owner(handle == 0 ? latest : handle);
        List<JvmLink> all = all();
        if (jvm == null && (handle != 0 || all.isEmpty())) {
            throw new Refusal(
                    all.isEmpty()
                            ? "no JVM is running your code"
                            : "the JVM that " + handle + " belonged to has ended");
        }
        return (jvm != null ? jvm : all.get(0)).requests();
    }

    /** Sends a request to every JVM, and returns the answers. A JVM that ends meanwhile is skipped. */
    <T> List<T> each(Function<JvmLink, T> request) {
        List<T> answers = new ArrayList<>();
        for (JvmLink jvm : all()) {
            try {
                answers.add(request.apply(jvm));
            } catch (JvmLink.Gone ended) {
                // The adapter's worker thread is told separately that the JVM has ended, and removes it then.
            }
        }
        return answers;
    }
}
