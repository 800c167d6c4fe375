package shop;

public class Prices {
    public static int cents(int grams) {
        if (grams < 0) {
            throw new IllegalArgumentException(String.valueOf(grams));
        }
        return 300 + 150 * (grams / 500);
    }

    public static void main(String[] args) {
        System.out.println("cents " + cents(-1));
    }
}
