package shop;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;

@TestMethodOrder(MethodOrderer.MethodName.class)
class InvoiceTest {
    private final Invoice invoice = new Invoice();

    @BeforeEach
    void addFourMugs() {
        invoice.add(250, 4);
    }

    @Test
    void linesAddUp() {
        invoice.add(77, 1);
        assertEquals(1077, invoice.total());
    }

    @Test
    void tenPercentOff() {
        invoice.discount(10);
        assertEquals(900, invoice.total());
    }
}
