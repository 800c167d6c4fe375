package io.rtdebug.console.plugin;

/** Says what TAB should offer. It should run none of the program's code. */
@FunctionalInterface
public interface Completer {
    /** Completes the end of {@code text}, which is all that stands before the cursor. */
    Completions complete(String text);
}
