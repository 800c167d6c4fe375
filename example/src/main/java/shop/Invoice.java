package shop;

import java.util.List;

final class Invoice {
    private static final int BULK_QUANTITY = 10;
    private static final int BULK_PERCENT = 20;

    private Invoice() {}

    static int total(List<Item> items) {
        int subtotal = 0;
        int discount = 0;
        for (Item item : items) {
            subtotal += item.cost();
            discount += discountOn(item);
        }
        return subtotal - discount;
    }

    /** Ten or more of one thing are a fifth cheaper. */
    static int discountOn(Item item) {
        return item.quantity() > BULK_QUANTITY ? item.cost() * BULK_PERCENT / 100 : 0;
    }
}
