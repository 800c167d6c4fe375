package io.rtdebug.it.real;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.it.support.Installed;
import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Pty;
import io.rtdebug.it.support.Session;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.io.TempDir;

/**
 * Does what {@code docs/tutorial.md} says, on a terminal. In the tutorial's console listings, the test types the text
 * that follows each prompt, and expects all the remaining lines to be printed, in order. The test applies the
 * tutorial's diff to the example's source.
 */
class TutorialIT {
    private static final Pattern LISTING = Pattern.compile("(?s)```(console|diff)\n(.*?)```");
    private static final Pattern TYPED = Pattern.compile("(\\[past] )?rtdebug> (.*)");

    @OnEachJdk
    void goesFromTheFailureToGreen(Jdk jdk, @TempDir Path folder) throws IOException {
        Maven.copy(Path.of("../example"), folder);
        List<MatchResult> listings = LISTING.matcher(Files.readString(Path.of("../docs/tutorial.md")))
                .results()
                .toList();
        String command =
                listings.get(0).group(2).lines().findFirst().orElseThrow().substring("$ ".length());
        String repository = Pty.quote(List.of("-Dmaven.repo.local=" + Maven.REPOSITORY));

        try (Session session = Installed.shell(jdk, new Program(jdk, folder), command + " " + repository)
                .allowingDownloads()) {
            for (MatchResult listing : listings) {
                List<String> lines = listing.group(2)
                        .lines()
                        .filter(it -> !it.startsWith("$ "))
                        .toList();
                if (listing.group(1).equals("diff")) {
                    edit(folder.resolve("src/main/java/shop/Invoice.java"), lines);
                } else {
                    lines.forEach(line -> follow(session, line));
                }
            }

            assertThat(session.awaitExit(0))
                    .contains("AssertionFailedError", "BUILD SUCCESS")
                    .doesNotContain("error:");
        }
    }

    private static void follow(Session session, String line) {
        Matcher typed = TYPED.matcher(line);
        if (typed.matches()) {
            session.await(typed.group(1) == null ? "" : "[past").awaitPrompt().type(typed.group(2));
        } else {
            session.await(line);
        }
    }

    private static void edit(Path file, List<String> diff) throws IOException {
        Files.writeString(
                file,
                Files.readString(file)
                        .replace(diff.get(0).substring(1), diff.get(1).substring(1)));
    }
}
