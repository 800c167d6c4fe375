package shop

import io.kotest.assertions.assertSoftly
import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.StringSpec
import io.kotest.matchers.shouldBe
import kotlinx.coroutines.delay
import org.junit.jupiter.api.Assumptions.assumeTrue

class PostageStringSpec : StringSpec({
    "two stamps cost 170" {
        val stamps = 2
        Postage.cost(stamps) shouldBe 170 // @plain
    }

    "every price is right" {
        val one = Postage.cost(1)
        assertSoftly { // @all
            one shouldBe 85 // @first
            Postage.cost(4) shouldBe 340 // @second
        }
    }

    "three stamps cost 255 after a wait" {
        val stamps = 3
        delay(10)
        Postage.cost(stamps) shouldBe 255 // @resumed
    }

    "no stamps are free" {
        Postage.cost(0) shouldBe 0
    }

    "a negative number is refused" {
        shouldThrow<IllegalArgumentException> { Postage.cost(-1) }
    }

    "free stamps cost nothing" {
        assumeTrue(Postage.stamp == 0)
        Postage.cost(2) shouldBe 0
    }
})
