package io.rtdebug.console.error;

/** Bad input, or something that cannot be done here. The message names the cause and the mend, without "error:". */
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
