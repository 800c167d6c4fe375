package io.rtdebug.bench;

import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** The three-line method in which a breakpoint's cost per hit is measured. */
@State(Scope.Thread)
public class HotMethod {

    private int quantity = 3;
    private int cents = 199;

    @Benchmark
    public int call() {
        return price(quantity++, cents);
    }

    private static int price(int quantity, int cents) {
        int net = quantity * cents;
        int tax = net / 5;
        return net + tax;
    }

    /** The least that any condition can cost: the same test, written into the source. */
    @Benchmark
    public int callChecked() {
        return checkedPrice(quantity++, cents);
    }

    private static int checkedPrice(int quantity, int cents) {
        int net = quantity * cents;
        if (cents < 0) {
            System.out.println(quantity + " " + cents + " " + net);
        }
        int share = net / 5;
        return net + share;
    }
}
