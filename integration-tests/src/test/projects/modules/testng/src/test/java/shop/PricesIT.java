package shop;

import static org.testng.Assert.assertEquals;

import org.testng.annotations.Test;

public class PricesIT {
    @Test
    public void nothingCostsNothing() {
        assertEquals(Prices.cents(-1), 0);
    }
}
