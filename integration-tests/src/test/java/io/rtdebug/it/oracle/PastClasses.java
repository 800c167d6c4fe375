package io.rtdebug.it.oracle;

/**
 * The source that is the same in every {@link PastProgram}. Nothing here depends on an identity hash code, because two
 * runs of a program must print the same.
 */
final class PastClasses {
    static final String IMPORTS = """
            import java.util.*;
            import java.util.concurrent.*;
            import java.util.concurrent.atomic.*;
            import java.util.function.*;
            import java.util.stream.*;
            """;

    static final String MODEL = IMPORTS + """
            enum Colour {
                RED, GREEN, BLUE { @Override int shade() { return Shop.total % 7; } }, GREY;
                int shade() { return ordinal(); }
            }
            record Point(int x, String label) {
                int doubled() { return 2 * x; }
            }
            record Basket(List<Integer> contents, Item owner) {}
            /** Keys collide so often that a bucket can become a tree. */
            record Key(int id) implements Comparable<Key> {
                @Override public int hashCode() { return id % 3; }
                @Override public int compareTo(Key other) { return Integer.compare(id, other.id); }
                @Override public String toString() { return "k" + id; }
            }
            interface Priced {
                long price();
                default boolean isDear() { return price() > 150; }
            }
            class Item implements Priced {
                final int id;
                int count;
                long cents = 40;
                double weight = 0.5;
                String name;
                Colour colour = Colour.RED;
                Item partner;
                private int version;
                Item(int id, String name) { this.id = id; this.name = name; count = id; }
                int getCount() { return count; }
                String getName() { return name; }
                int version() { return version; }
                void rename(String name) { this.name = name; version++; }
                int nextVersion() { return ++version; }
                @Override public long price() { return cents * count; }
                @Override public boolean equals(Object other) { return other instanceof Item it && it.count == count; }
                @Override public int hashCode() { return 31 * count + name.hashCode(); }
                @Override public String toString() { return name + "*" + getCount(); }
            }
            class Crate extends Item {
                int extra = 2;
                Crate(int id, String name) { super(id, name); }
                @Override int getCount() { return super.getCount() + extra; }
                @Override public long price() { return super.price() + Shop.total; }
                @Override public String toString() { return "crate of " + super.toString(); }
            }
            class Shop {
                static final List<Integer> HISTORY = new ArrayList<>(List.of(4, 4, 9, 1));
                static final StringBuilder JOURNAL = new StringBuilder("journal");
                static final IntSupplier DOUBLE_TOTAL = () -> 2 * Shop.total;
                static final Comparator<Item> BY_PRICE = Comparator.comparingLong(Item::price);
                static int total = 3;
                static long serial = 1L << 40;
                static double rate = 1.5;
                static String motto = "open";
                final Map<String, Integer> stock = new HashMap<>();
                final int[] shelves = {5, 3, 8, 1, 9, 2};
                private final List<Item> items = new ArrayList<>();
                List<Integer> sales = new ArrayList<>(List.of(7, 2, 5, 11));
                Item best;
                static double taxed(int amount) { return amount * rate; }
                void add(Item item) { items.add(item); stock.merge(item.name, 1, Integer::sum); }
                void dropFirst() { items.remove(0); }
                List<Item> items() { return Collections.unmodifiableList(items); }
                long worth() {
                    long sum = 0;
                    for (Item item : items) sum += item.price();
                    return sum;
                }
                String describe() {
                    StringBuilder text = new StringBuilder(motto);
                    items.forEach(item -> text.append(' ').append(item));
                    return text.toString();
                }
            }
            class Cell {
                static int shared = 1;
                final int fixed;
                final String title;
                int value = 1;
                Cell() { fixed = 2; title = "first"; }
                int sum() { return fixed + value; }
                @Override public String toString() { return title + value; }
            }
            class Context {
                static final ThreadLocal<String> USER = ThreadLocal.withInitial(() -> "nobody");
                static final Supplier<String> CURRENT = USER::get;
                static String user() { return USER.get(); }
            }
            class Late {
                static final int SEEN = Shop.total;
            }
            enum LateState { OPEN, DONE }
            /** No program uses this class, so only typed Java can run its initialiser. */
            class Unused {
                static int token = ++Shop.total;
            }
            class Run {
                static final boolean NOTING = Boolean.getBoolean("noting");
                static void say(Object text) { System.out.println("said| " + text); }
                static void note(String label, Callable<Object> question) {
                    String text;
                    try {
                        text = "value " + question.call();
                    } catch (Exception e) {
                        text = "throws " + e.getClass().getName();
                    }
                    System.out.println("noted| " + label + " " + text);
                }
                static void elsewhere(Runnable work) throws InterruptedException {
                    Thread thread = new Thread(work);
                    thread.start();
                    thread.join();
                }
                static void reflect(Object cell, String name, Object value) throws ReflectiveOperationException {
                    java.lang.reflect.Field field = Cell.class.getDeclaredField(name);
                    field.setAccessible(true);
                    field.set(cell, value);
                }
            }
            """;

    static final String FEES = """
            import java.time.Duration;
            class Fees {
                static final Duration GRACE = Duration.ofDays(3);
                int base = 5;
                static int of(int days) { return days * 100; }
                int due() { return base + 1000; }
                @Override public String toString() { return "old fees " + base; }
            }
            """;

    /** What {@link #FEES} is reloaded as. Each answer of this version differs from the answer of the old version. */
    static final String EDITED_FEES = FEES.replace("ofDays(3)", "ofDays(30)")
            .replace("* 100", "* 200")
            .replace("+ 1000", "+ 2000")
            .replace("old fees", "new fees");

    /**
     * Goes into a jar, so it is not recorded. It keeps what it is given, and changes it in later calls that are given
     * nothing but a number. A second {@code swap} undoes the first, so no trace of the change is left at the end.
     */
    static final String LIBRARY = """
            package library;
            import java.util.*;
            public class Keeper {
                private static final Map<Integer, Runnable> SWAPS = new HashMap<>();
                public static List<Integer> keep(int ticket, List<Integer> list) {
                    SWAPS.put(ticket, () -> list.set(0, ~list.get(0)));
                    return list;
                }
                public static Map<String, Integer> keep(int ticket, Map<String, Integer> map) {
                    SWAPS.put(ticket, () -> map.replaceAll((key, value) -> ~value));
                    return map;
                }
                public static int[] keep(int ticket, int[] array) {
                    SWAPS.put(ticket, () -> array[0] = ~array[0]);
                    return array;
                }
                public static void keepEntry(int ticket, Map.Entry<String, Integer> entry) {
                    SWAPS.put(ticket, () -> entry.setValue(~entry.getValue()));
                }
                public static void keepCursor(int ticket, ListIterator<Integer> cursor) {
                    SWAPS.put(ticket, () -> { cursor.set(~cursor.next()); cursor.previous(); });
                }
                public static List<Integer> make(int ticket) { return keep(ticket, new ArrayList<>(List.of(1, 2))); }
                public static void swap(int ticket) { SWAPS.get(ticket).run(); }
            }
            """;

    private PastClasses() {}
}
