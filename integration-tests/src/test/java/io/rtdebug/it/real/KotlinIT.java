package io.rtdebug.it.real;

import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Session;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;

/** Tests debugging bytecode from the Kotlin compiler. */
class KotlinIT {
    @OnEachJdk
    void evaluatesJavaOnKotlinsLocals(Jdk jdk, @TempDir Path folder) throws IOException {
        String options =
                Applications.marks("kotlin/src/main/kotlin/shop/Cart.kt").fill("break=Cart.kt:{@stop}");
        Program program = new Program(jdk, folder)
                .library(Applications.file("kotlin/target/classes"))
                .library(Applications.library("kotlin-stdlib"));
        try (Session session = program.start(options, "shop.CartKt")) {
            session.await("Stopped at Cart.kt").awaitPrompt().type("locals").await("item ==> ", "total ==> 7");
            session.type("total = new Item(37).getPrice() + item.getPrice() + items.size()")
                    .await("total ==> 42");
            session.type("up").type("cart.items.get(1).getPrice() * 100").await("==> 400");
            session.type("continue").await("total 42").awaitExit(0);
        }
    }
}
