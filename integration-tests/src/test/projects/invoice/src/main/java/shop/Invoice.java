package shop;

public class Invoice {
    private int cents;

    public void add(int price, int quantity) {
        cents += price * quantity;
    }

    public void discount(int percent) {
        int rebate = cents * (percent / 100);
        cents -= rebate;
    }

    public int total() {
        return cents;
    }
}
