package io.rtdebug.it.real;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Session;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;

/** Checks that showing a Hibernate entity runs no query. */
class HibernateIT {
    private static final String MAIN = """
            package shop;

            import jakarta.persistence.*;
            import java.util.*;
            import org.hibernate.SessionFactory;

            public class Main {
                @Entity(name = "Customer")
                public static class Customer {
                    @Id long id = 1;
                    String name;

                    public String name() { return name; }
                }

                @Entity(name = "Line")
                public static class Line {
                    @Id long id = 1;
                    String sku = "pen";
                }

                @Entity(name = "Purchase")
                public static class Purchase {
                    @Id long id = 1;
                    @ManyToOne(fetch = FetchType.LAZY, cascade = CascadeType.ALL) Customer customer = new Customer();
                    @OneToMany(cascade = CascadeType.ALL) List<Line> lines = new ArrayList<>(List.of(new Line()));
                    @ElementCollection Map<String, String> notes = new HashMap<>(Map.of("gift", "yes"));

                    @Override
                    public String toString() { return customer.name() + " buys " + lines.size() + " " + notes; }
                }

                static SessionFactory factory;

                static long queries() { return factory.getStatistics().getPrepareStatementCount(); }

                public static void main(String[] args) {
                    java.util.logging.LogManager.getLogManager().reset();
                    factory = new org.hibernate.cfg.Configuration()
                            .addAnnotatedClass(Customer.class).addAnnotatedClass(Line.class).addAnnotatedClass(Purchase.class)
                            .setProperty("hibernate.connection.url", "jdbc:h2:mem:shop")
                            .setProperty("hibernate.hbm2ddl.auto", "create")
                            .setProperty("hibernate.generate_statistics", "true")
                            .buildSessionFactory();
                    factory.inTransaction(session -> {
                        Purchase first = new Purchase();
                        first.customer.name = "ann";
                        session.persist(first);
                    });
                    try (var session = factory.openSession()) {
                        Purchase order = session.find(Purchase.class, 1L);
                        List<Line> view = Collections.unmodifiableList(order.lines);
                        List<Purchase> all = List.of(order);
                        factory.getStatistics().clear();
                        int lines = 0; // @look
                        lines++; // @log
                        System.out.println("done " + lines); // @ask
                    }
                }
            }
            """;

    @OnEachJdk
    void lazyValuesAreNotLoadedUntilAskedFor(Jdk jdk, @TempDir Path folder) throws IOException {
        Program program = new Program(jdk, folder).file("shop/Main.java", MAIN);
        try (Stream<Path> jars = Files.list(Applications.file("hibernate/target/dependency"))) {
            jars.forEach(program::library);
        }
        try (Session session = program.compile("-g")
                .start("break=Main.java:{@look},break=Main.java:{@ask}", "-XX:TieredStopAtLevel=1", "shop.Main")) {
            String unloaded = "Purchase{id=1, customer=<not loaded>, lines=<not loaded>, notes=<not loaded>}";
            session.type("locals order|view|all")
                    .await("order ==> " + unloaded, "view ==> <not loaded>", "all ==> [" + unloaded + "]");
            session.type("p order").await(unloaded);
            session.type(
                            "new Object() { List<Object> many = Stream.concat(Stream.generate(Object::new).limit(30_000), Stream.of(order)).toList(); public String toString() { return \"\" + many; } }")
                    .await("{many=[");
            session.type("order.customer").await("==> <not loaded>");
            session.type("complete order.notes.get(").type("watch order").type("display order.lines");
            session.type(program.fill("log {@log} logged {order}"))
                    .type("continue")
                    .await("logged " + unloaded, "Stopped at");
            session.type("queries() + \" queries\"").await("==> \"0 queries\"");

            session.type("order.toString()").await("==> \"ann buys 1 {gift=yes}\"");
            session.type("order").await("==> ann buys 1 {gift=yes}");
            session.type("p order.customer").await("Customer{id=1, name=\"ann\"}");
            session.type("view").await("[Line{id=1, sku=\"pen\"}]");
            assertThat(session.type("quit").awaitExit(0)).contains("done 1").doesNotContain("error:");
        }
    }
}
