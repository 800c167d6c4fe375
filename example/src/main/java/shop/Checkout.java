package shop;

import java.util.List;

/** A customer was quoted 104.00 for this order, and charged more. Why? */
public final class Checkout {
    private static final int QUOTE = 10_400;

    private Checkout() {}

    public static void main(String[] args) {
        List<Item> order = List.of(
                new Item("notebook", 450, 10),
                new Item("pen", 125, 20),
                new Item("stapler", 1_200, 1),
                new Item("lamp", 1_800, 2));
        int total = Invoice.total(order);
        System.out.println("Quoted " + money(QUOTE) + ", charged " + money(total));
    }

    private static String money(int cents) {
        return String.format("%d.%02d", cents / 100, cents % 100);
    }
}
