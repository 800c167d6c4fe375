package shop;

/** Every failing test of this module passes once a stamp costs 85. */
public class Postage {
    public static int stamp = 50;

    public static int cost(int stamps) {
        if (stamps < 0) {
            throw new IllegalArgumentException("a negative number of stamps: " + stamps); // @refuse
        }
        return stamps * stamp;
    }
}
