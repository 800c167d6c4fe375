package io.rtdebug.it.support;

import java.io.File;
import java.nio.file.Path;
import java.util.Arrays;

/** A program that is a class of JUnit tests, and is run by JUnit's console launcher. */
public final class JUnitProgram {
    private JUnitProgram() {}

    public static Program of(Jdk jdk, Path folder) {
        Program program = new Program(jdk, folder);
        Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator))
                .filter(it -> it.matches(".*(junit|opentest4j|apiguardian)[^/]*\\.jar"))
                .forEach(it -> program.library(Path.of(it)));
        return program;
    }

    public static Session start(Program program, String options, String testClass) {
        return program.start(options, arguments(testClass));
    }

    public static Session startUnderRun(Program program, String testClass) {
        return Session.start(program.underRun(arguments(testClass)));
    }

    private static String[] arguments(String testClass) {
        return new String[] {
            "org.junit.platform.console.ConsoleLauncher", "execute", "--disable-banner", "-c", testClass
        };
    }
}
