package io.rtdebug.console.plugin;

/** Supplies the candidates for TAB completion. A completer should run none of the debugged program's code. */
@FunctionalInterface
public interface Completer {
    /** Returns completions for the end of {@code text}, which is everything before the cursor. */
    Completions complete(String text);
}
