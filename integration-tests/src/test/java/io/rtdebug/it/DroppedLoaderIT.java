package io.rtdebug.it;

import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Session;
import io.rtdebug.it.support.Shop;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;

/** Checks that a discarded class loader can be garbage-collected, as a server that redeploys needs. */
class DroppedLoaderIT {
    private static final String HOST = """
            import java.lang.ref.*;
            import java.net.*;

            public class Host {
                static Reference<Object> deploy(ReferenceQueue<Object> queue) throws Exception {
                    URL[] path = {new java.io.File("classes").toURI().toURL()};
                    try (var loader = new URLClassLoader(path, ClassLoader.getPlatformClassLoader())) {
                        loader.loadClass("Main").getMethod("main", String[].class).invoke(null, (Object) null);
                        return new PhantomReference<>(loader, queue);
                    }
                }

                public static void main(String[] args) throws Exception {
                    var queue = new ReferenceQueue<Object>();
                    Reference<Object> loader = deploy(queue);
                    boolean collected = false;
                    for (int i = 0; i < 30 && !collected; i++) {
                        System.gc();
                        collected = queue.remove(100) == loader;
                    }
                    System.out.println("collected " + collected);
                }
            }
            """;

    @OnEachJdk
    void isCollectedAfterAConditionalStop(Jdk jdk, @TempDir Path folder) {
        try (Session session = start(jdk, folder)) {
            session.awaitPrompt()
                    .type("continue")
                    .await("total 6", "collected true")
                    .awaitExit(0);
        }
    }

    @OnEachJdk
    void isCollectedAfterEvaluatingThere(Jdk jdk, @TempDir Path folder) {
        try (Session session = start(jdk, folder)) {
            Shop.assign(session)
                    .type("continue")
                    .await("total 42", "collected true")
                    .awaitExit(0);
        }
    }

    private static Session start(Jdk jdk, Path folder) {
        Program program = new Program(jdk, folder)
                .file("Main.java", Shop.SOURCE)
                .file("Host.java", HOST)
                .compile("-g");
        // The JDK's own caches hold classes by soft references, which this flag makes the JVM clear promptly.
        return program.start(Shop.BREAK + " if item.price() == 3", "-XX:SoftRefLRUPolicyMSPerMB=0", "Host");
    }
}
