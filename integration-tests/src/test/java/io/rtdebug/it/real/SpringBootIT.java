package io.rtdebug.it.real;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.it.support.Installed;
import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Session;
import io.rtdebug.it.support.Shop;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import org.junit.jupiter.api.io.TempDir;

/** Tests a Spring Boot server, whose classes are nested in a fat jar. */
class SpringBootIT {
    @OnEachJdk
    void oneRequestStopsWhileOthersAreAnswered(Jdk jdk, @TempDir Path folder) throws IOException {
        String options = Applications.marks("spring-boot/src/main/java/shop/Shop.java")
                .fill("break=Shop.java:{@stop} if count == 2");
        String jar = Applications.file("spring-boot/target/shop.jar").toString();
        try (Session session = new Program(jdk, folder)
                .start(
                        options,
                        "-XX:TieredStopAtLevel=1",
                        "-Djava.io.tmpdir=" + folder,
                        "-jar",
                        jar,
                        "--server.address=127.0.0.1",
                        "--server.port=0")) {
            String port = portOf(session);
            CompletableFuture<String> stopped = total(port, 2);
            session.await("Stopped at Shop.java");
            assertThat(total(port, 5).join()).isEqualTo("total 15");
            assertThat(stopped).isNotDone();
            Shop.assign(session)
                    .type("org.springframework.util.StringUtils.capitalize(\"nested\")")
                    .await("==> \"Nested\"")
                    .type("continue");
            assertThat(stopped.join()).isEqualTo("total 42");
        }
    }

    @OnEachJdk
    void underRunAStepPassesOverBootsClassLoader(Jdk jdk, @TempDir Path folder) throws IOException {
        Maven.copy(Applications.file("spring-boot/target/shop.jar"), folder.resolve("target/shop.jar"));
        String java =
                "java -XX:TieredStopAtLevel=1 -Djava.io.tmpdir=$PWD -jar target/shop.jar --server.address=127.0.0.1 --server.port=0";
        try (Session session =
                Installed.shell(jdk, new Program(jdk, folder), "rtdebug run --break Shop.total " + java)) {
            CompletableFuture<String> answer = total(portOf(session), 2);
            session.await("in Shop.total")
                    .awaitPrompt()
                    .type("step")
                    .await("Stopped at ")
                    .awaitPrompt();
            assertThat(session.output()).contains("in Shop$Item.<init>");
            session.type("quit");
            assertThat(answer.join()).isEqualTo("total 6");
        }
    }

    private static String portOf(Session session) {
        return Pattern.compile("port (\\d+) is open")
                .matcher(session.await(" is open").output())
                .results()
                .findFirst()
                .orElseThrow()
                .group(1);
    }

    private static CompletableFuture<String> total(String port, int count) {
        HttpRequest request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + "/total?count=" + count))
                .timeout(Duration.ofMinutes(2))
                .build();
        return HttpClient.newHttpClient()
                .sendAsync(request, HttpResponse.BodyHandlers.ofString())
                .thenApply(HttpResponse::body);
    }
}
