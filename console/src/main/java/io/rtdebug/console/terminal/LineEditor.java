package io.rtdebug.console.terminal;

/** Turns keys into inputs, and keeps printed text clear of the line being typed. */
interface LineEditor {
    String CONTINUATION_PROMPT = "   ...> ";
    String INTERRUPT_HINT = "(press Ctrl-C again to leave the console)";

    Terminal.Input read(String prompt, Terminal.Editor editor);

    /** Prints a line without disturbing the line being typed. It may be called on any thread. */
    void println(String text);

    /**
     * Shows text one screen at a time, until the user is done. Returns false, having shown nothing, if this editor
     * cannot page or the text needs no paging. See {@link Terminal#page}.
     */
    default boolean page(String text) {
        return false;
    }

    default void changePrompt(String prompt) {}

    void resize(WindowSize size);
}
