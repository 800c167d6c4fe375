package io.rtdebug.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Session;
import java.net.URISyntaxException;
import java.nio.file.Path;
import org.h2.Driver;
import org.junit.jupiter.api.io.TempDir;

/** Tests a breakpoint in the jar of a real library, H2, with no source available and no variable names. */
class H2IT {
    /** The first line of {@code JdbcStatement.executeQuery(String sql)} in the H2 release that these tests use. */
    private static final String EXECUTE_QUERY = "JdbcStatement.java:84";

    private static final String MAIN = """
            import java.sql.*;

            public class Main {
                public static void main(String[] args) throws SQLException {
                    try (Connection connection = DriverManager.getConnection("jdbc:h2:mem:");
                            Statement statement = connection.createStatement()) {
                        statement.execute("create table pet(name varchar, legs int)");
                        statement.execute("insert into pet values ('cat', 4), ('hen', 2), ('dog', 4)");
                        for (String query : new String[] {"select count(*) from pet", "select max(legs) from pet"}) {
                            ResultSet rows = statement.executeQuery(query);
                            rows.next();
                            System.out.println("answer " + rows.getInt(1));
                        }
                    }
                }
            }
            """;

    @OnEachJdk
    void rewritesAQueryInsideTheDatabase(Jdk jdk, @TempDir Path folder) throws URISyntaxException {
        Path h2 = Path.of(
                Driver.class.getProtectionDomain().getCodeSource().getLocation().toURI());
        Program program =
                new Program(jdk, folder).library(h2).file("Main.java", MAIN).compile("-g");
        try (Session session = program.start(
                "break=" + EXECUTE_QUERY + " if arg0.contains(\"max\")", "-Duser.home=" + folder, "Main")) {
            session.await("answer 3", "Stopped at " + EXECUTE_QUERY + " in JdbcStatement.executeQuery");
            session.await("(decompiled", "executeQuery(String arg0)", "->   84", "int local2 = getNextId(4);");
            session.type("next").await("->   85").type("locals").await("local2 ==> 3");
            session.type("arg0").await("==> \"select max(legs) from pet\"");
            session.type("((org.h2.engine.SessionLocal) session).getDatabase().getMainSchema()"
                            + ".getAllTablesAndViews(null).stream().map(t -> t.getName()).findFirst().get()")
                    .await("==> \"PET\"");
            session.type("arg0 = arg0.replace(\"max\", \"sum\")").await("==> \"select sum(legs) from pet\"");
            session.type("/continue").await("answer 10");
            assertThat(session.awaitExit(0)).doesNotContain("error:", "WARNING");
        }
    }
}
