package io.rtdebug.agent;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses CODE = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .importPackages("io.rtdebug");

    @Test
    void theConsoleKnowsNothingOfTheAgent() {
        noClasses()
                .that()
                .resideInAPackage("io.rtdebug.console..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("io.rtdebug.agent..", "io.rtdebug")
                .check(CODE);
    }

    @Test
    void packagesHaveNoCycles() {
        slices().matching("io.rtdebug.agent.(*)..").should().beFreeOfCycles().check(CODE);
        slices().matching("io.rtdebug.console.(*)..").should().beFreeOfCycles().check(CODE);
    }

    @Test
    void whatTheApplicationSeesNeedsNothingThatIsHidden() {
        String[] visible = {"io.rtdebug", "io.rtdebug.agent.boot..", "io.rtdebug.console.plugin", "io.rtdebug.junit"};
        String[] allowed = Stream.concat(
                        Arrays.stream(visible), Stream.of("java..", "org.jspecify..", "org.junit..", ""))
                .toArray(String[]::new);
        classes()
                .that()
                .resideInAnyPackage(visible)
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage(allowed)
                .check(CODE);
    }

    @Test
    void theBridgeUsesTheJdkAlone() {
        classes()
                .that()
                .resideInAPackage("..boot.bridge")
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage("..boot.bridge", "java..", "org.jspecify..", "")
                .check(CODE);
    }

    @Test
    void onlyTheTerminalUsesJLine() {
        noClasses()
                .that()
                .resideOutsideOfPackage("..console.terminal..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("org.jline..")
                .check(CODE);
    }
}
