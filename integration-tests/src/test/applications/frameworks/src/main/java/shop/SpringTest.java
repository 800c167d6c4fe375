package shop;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.test.context.junit.jupiter.SpringJUnitConfig;

@SpringJUnitConfig
class SpringTest {
    static class Till {
        int charge(int stamps) {
            return Postage.cost(stamps);
        }
    }

    @Configuration
    static class Beans {
        @Bean
        Till till() {
            return new Till();
        }
    }

    @Autowired
    Till till;

    @Test
    void twoStampsCost170() {
        int stamps = 2;
        assertEquals(170, till.charge(stamps)); // @plain
    }

    @Test
    void noStampsAreFree() {
        assertEquals(0, till.charge(0));
    }

    @Test
    void aNegativeNumberIsRefused() {
        assertThrows(IllegalArgumentException.class, () -> till.charge(-1));
    }

    @Test
    void freeStampsCostNothing() {
        assumeTrue(Postage.stamp == 0);
        assertEquals(0, till.charge(2));
    }
}
