package io.rtdebug.console.command;

import io.rtdebug.console.complete.ClassIndex;
import io.rtdebug.console.complete.JavaCompleter;
import io.rtdebug.console.eval.Evaluator;
import io.rtdebug.console.model.Debuggee;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Refusal;
import io.rtdebug.console.model.Resume;
import io.rtdebug.console.model.Stop;
import io.rtdebug.console.plugin.Completions;
import io.rtdebug.console.source.Sources;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What commands work on: the program, the stop, and the console's own parts. */
public final class Context {
    public final Debuggee debuggee;
    public final Evaluator evaluator;
    public final Sources sources;
    public final Settings settings;
    public final Printer out;
    public final CommandTable table = new CommandTable();
    public final SourceView view;
    final ClassIndex classIndex;
    final Path home;
    final History history;
    final Scripts scripts = new Scripts();
    final Map<String, String> aliases = new TreeMap<>();
    final Map<String, List<String>> hooks =
            new TreeMap<>(Map.of("before", new ArrayList<>(), "after", new ArrayList<>()));
    /** The inputs of this run that worked. */
    final List<String> typed = new ArrayList<>();

    private volatile @Nullable Stop stop;
    private int level;
    private @Nullable Resume resume;

    public Context(Debuggee debuggee, Evaluator evaluator, Sources sources, Settings settings, Printer out, Path home) {
        this.home = home;
        this.history = new History(home, out);
        this.debuggee = debuggee;
        this.evaluator = evaluator;
        this.sources = sources;
        this.settings = settings;
        this.out = out;
        this.view = new SourceView(sources, settings, out);
        this.classIndex = new ClassIndex(debuggee.classes());
    }

    /** @param now null when the thread goes on, so that nothing of it is kept */
    public void setStop(@Nullable Stop now) {
        stop = now;
        level = 0;
        resume = null;
        view.follow(frame());
        out.forgetHangs();
    }

    public @Nullable Stop stop() {
        return stop;
    }

    List<Frame> frames() {
        Stop now = stop;
        return now == null ? List.of() : now.frames();
    }

    /** The selected frame; null at a prompt that is in no code. */
    public @Nullable Frame frame() {
        return frames().isEmpty() ? null : frames().get(level);
    }

    Frame requireFrame() {
        return frameAt(level);
    }

    Frame frameAt(int wanted) {
        if (frames().isEmpty()) {
            throw new Refusal("no thread is stopped, so there is no frame; set a breakpoint first");
        }
        if (wanted < 0 || wanted >= frames().size()) {
            throw new Refusal("there is no frame " + wanted + "; the frames are 0 to " + (frames().size() - 1)
                    + ", as 'where' shows");
        }
        return frames().get(wanted);
    }

    Stop requireStop() {
        requireFrame();
        return Objects.requireNonNull(stop);
    }

    void select(int wanted) {
        view.follow(frameAt(wanted));
        level = wanted;
    }

    boolean compiles(String java) {
        try {
            evaluator.check(java, frame());
            return true;
        } catch (Refusal refusal) {
            return false;
        }
    }

    int level() {
        return level;
    }

    public void resume(Resume how) {
        resume = how;
    }

    /** Null until a command has asked to leave the stop. */
    public @Nullable Resume resumption() {
        return resume;
    }

    public Completions completeJava(String input) {
        return new JavaCompleter(classIndex, evaluator.place(frame()), input).complete();
    }
}
