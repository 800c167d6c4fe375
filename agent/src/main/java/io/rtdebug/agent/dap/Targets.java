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

/** The JVMs that are being debugged. A launch may have several, at once or in turn. */
final class Targets {
    private final AtomicReferenceArray<@Nullable JvmLink> byNumber = new AtomicReferenceArray<>(1 << Requests.JVM_BITS);
    private int last = -1;
    /** That of the last stop, to which a request with no handle goes. */
    private int latest;

    /** Gives its number, which is not that of one that has only just gone. */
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

    /** Any thread may ask. */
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

    /** @param handle 0 for none */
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

    /** Asks each, and passes over any that ends meanwhile. */
    <T> List<T> each(Function<JvmLink, T> request) {
        List<T> answers = new ArrayList<>();
        for (JvmLink jvm : all()) {
            try {
                answers.add(request.apply(jvm));
            } catch (JvmLink.Gone ended) {
                // The worker hears of that next.
            }
        }
        return answers;
    }
}
