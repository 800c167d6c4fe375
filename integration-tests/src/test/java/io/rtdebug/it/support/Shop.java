package io.rtdebug.it.support;

/**
 * The program that most integration tests debug, and helpers for what the tests type when it stops at its breakpoint.
 */
public final class Shop {
    public static final String BREAK = "break=Main.java:{@stop}";
    public static final String SOURCE = """
            public class Main {
                record Item(int price) {}

                static int total(int count) {
                    Item item = new Item(3);
                    int total = item.price() * count;
                    return total; // @stop
                }

                public static void main(String[] args) throws Exception {
                    int count = 2;
                    /* first */
                    int total = total(count);
                    System.out.println("total " + total); // @print
                }
            }
            """;

    private Shop() {}

    /** Returns the source, with extra statements that run before the stop. */
    public static String startingWith(String statements) {
        return SOURCE.replace("/* first */", statements);
    }

    /** Sets {@code total} to 42 at the prompt, with an expression that uses the program's own type. */
    public static Session assign(Session session) {
        return session.awaitPrompt()
                .type("total = new Item(39).price() + item.price")
                .await("total ==> 42")
                .awaitPrompt();
    }

    /** Waits for the stop, assigns the total, and continues to the end. Returns the transcript. */
    public static String mend(Session session) {
        assign(session.await("Stopped at Main.java")).type("continue").await("total 42");
        return session.awaitExit(0);
    }
}
