package shop

import org.junit.jupiter.api.Assumptions
import spock.lang.Specification

class PostageSpec extends Specification {
    def "two stamps cost 170"() {
        given:
        int stamps = 2

        when:
        int cost = Postage.cost(stamps)

        then:
        cost == 170 // @plain
    }

    def "#stamps stamps cost #expected"() {
        expect:
        Postage.cost(stamps) == expected // @row

        where:
        stamps | expected
        0      | 0
        3      | 255
    }

    def "every price is right"() {
        given:
        int one = Postage.cost(1)

        expect:
        verifyAll {
            one == 85 // @first
            Postage.cost(4) == 340 // @second
        } // @all
    }

    def "no stamps are free"() {
        expect:
        Postage.cost(0) == 0
    }

    def "a negative number is refused"() {
        when:
        Postage.cost(-1)

        then:
        thrown(IllegalArgumentException)
    }

    def "free stamps cost nothing"() {
        given:
        Assumptions.assumeTrue(Postage.stamp == 0)

        expect:
        Postage.cost(2) == 0
    }
}
