package io.rtdebug.console.terminal;

/** Turns keys into inputs, and keeps printed text clear of the line being typed. */
interface LineEditor {
    String CONTINUATION_PROMPT = "   ...> ";
    String INTERRUPT_HINT = "(press Ctrl-C again to leave the console)";

    Terminal.Input read(String prompt, Terminal.Editor editor);

    /** Prints a line without disturbing the line being typed. It may be called on any thread. */
    void println(String text);

    /** See {@link Terminal#page}. */
    default boolean page(String text) {
        return false;
    }

    default void changePrompt(String prompt) {}

    void resize(WindowSize size);
}
