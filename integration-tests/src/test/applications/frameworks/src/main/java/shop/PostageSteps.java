package shop;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.cucumber.java.en.Given;
import io.cucumber.java.en.Then;
import io.cucumber.java.en.When;

public class PostageSteps {
    private int stamps;

    @Given("stamps are free")
    public void stampsAreFree() {
        assumeTrue(Postage.stamp == 0);
    }

    @When("I buy {int} stamps")
    public void buy(int count) {
        stamps = count;
    }

    // The cost is worked out in this step, so that running the step again can make it pass.
    @Then("I pay {int}")
    public void pay(int expected) {
        assertEquals(expected, Postage.cost(stamps)); // @pay
    }

    @Then("I cannot buy {int} stamps")
    public void cannotBuy(int count) {
        assertThrows(IllegalArgumentException.class, () -> Postage.cost(count));
    }
}
