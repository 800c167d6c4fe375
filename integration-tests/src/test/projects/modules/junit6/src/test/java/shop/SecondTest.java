package shop;

import static org.junit.jupiter.api.Assertions.fail;

import org.junit.jupiter.api.Test;

class SecondTest {
    @Test
    void fails() {
        fail();
    }
}
