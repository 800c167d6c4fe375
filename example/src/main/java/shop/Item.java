package shop;

/** One line of an order. Prices are in cents. */
record Item(String name, int price, int quantity) {
    int cost() {
        return price * quantity;
    }
}
