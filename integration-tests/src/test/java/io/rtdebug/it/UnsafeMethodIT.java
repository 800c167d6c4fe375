package io.rtdebug.it;

import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Session;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;

/**
 * Checks that a method which would fail bytecode verification with probes (the calls that the agent inserts) is left
 * unchanged, while the rest of its class still gets probes.
 */
class UnsafeMethodIT {
    @OnEachJdk
    void aBreakpointThereSaysWhyItCannotStop(Jdk jdk, @TempDir Path folder) throws IOException {
        Program program = Program.of(jdk, folder, """
                public class Main extends Thread {
                    Main(String name) {
                        super(name = "plum"); // @unsafe
                    }
                    public static void main(String[] args) {
                        String name = new Main("fig").getName();
                        System.out.println("named " + name); // @safe
                    }
                }
                """);
        // Patch the constructor's bytecode: in the sequence "dup, astore_1, invokespecial", replace astore_1 with
        // astore_0.
        Path file = folder.resolve("classes/Main.class");
        Files.writeString(
                file,
                Files.readString(file, StandardCharsets.ISO_8859_1).replace("YL\u00b7", "YK\u00b7"),
                StandardCharsets.ISO_8859_1);

        try (Session session = program.start("catch=uncaught,break=Main.java:{@safe}", "Main")) {
            session.await("Stopped at").type(program.fill("break Main.java:{@unsafe}"));
            session.await("error: cannot stop at", "<init> is left without probes, because it stores over 'this'");
            session.type("name += \"s\"").type("continue").await("named plums").awaitExit(0);
        }
    }
}
