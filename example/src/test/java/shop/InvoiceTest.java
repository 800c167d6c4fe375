package shop;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import org.junit.jupiter.api.Test;

class InvoiceTest {
    @Test
    void tenNotebooksAreAFifthCheaper() {
        List<Item> order = List.of(new Item("pen", 125, 2), new Item("notebook", 450, 10));
        int total = Invoice.total(order);
        assertEquals(3850, total);
    }
}
