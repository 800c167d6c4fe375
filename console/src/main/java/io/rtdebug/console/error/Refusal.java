package io.rtdebug.console.error;

/**
 * Reports bad input, or a request that cannot be carried out here. The message is for the user: it gives the cause and
 * how to fix it, without an "error:" prefix.
 */
public class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final String text;

    public Refusal(String text) {
        super(text, null, false, false);
        this.text = text;
    }

    @Override
    public String getMessage() {
        return text;
    }
}
