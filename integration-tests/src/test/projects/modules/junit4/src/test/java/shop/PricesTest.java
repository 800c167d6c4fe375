package shop;

import static org.junit.Assert.assertEquals;

import org.junit.Test;

public class PricesTest {
    @Test
    public void aStartedBandCountsInFull() {
        assertEquals(600, Prices.cents(700));
    }
}
