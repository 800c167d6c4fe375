package shop

import io.kotest.assertions.assertSoftly
import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import kotlinx.coroutines.delay
import org.junit.jupiter.api.Assumptions.assumeTrue

class PostageFunSpec : FunSpec({
    test("two stamps cost 170") {
        val stamps = 2
        Postage.cost(stamps) shouldBe 170 // @plain
    }

    test("every price is right") {
        val one = Postage.cost(1)
        assertSoftly { // @all
            one shouldBe 85 // @first
            Postage.cost(4) shouldBe 340 // @second
        }
    }

    test("three stamps cost 255 after a wait") {
        val stamps = 3
        delay(10)
        Postage.cost(stamps) shouldBe 255 // @resumed
    }

    test("no stamps are free") {
        Postage.cost(0) shouldBe 0
    }

    test("a negative number is refused") {
        shouldThrow<IllegalArgumentException> { Postage.cost(-1) }
    }

    test("free stamps cost nothing") {
        assumeTrue(Postage.stamp == 0)
        Postage.cost(2) shouldBe 0
    }
})
