package io.rtdebug.agent;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.assignableTo;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.equivalentTo;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noMethods;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.dependencies.SliceAssignment;
import com.tngtech.archunit.library.dependencies.SliceIdentifier;
import io.rtdebug.agent.event.ProbeListener;
import io.rtdebug.agent.event.ProgramThread;
import io.rtdebug.agent.stop.StopListener;
import io.rtdebug.console.eval.Evaluator;
import io.rtdebug.console.model.Breakpoints;
import io.rtdebug.console.model.Debuggee;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses CODE = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .importPackages("io.rtdebug");

    private static final String AGENT = "io.rtdebug.agent";
    private static final String CONSOLE = "io.rtdebug.console";

    /**
     * The packages that every feature may use. A feature is any other package of the agent that contains a
     * {@link ProbeListener}.
     */
    private static final Set<String> SHARED = Set.of(AGENT + ".event", AGENT + ".stop", AGENT + ".breakpoint");

    private static final Set<String> FEATURES = CODE.stream()
            .filter(it -> it.isAssignableTo(ProbeListener.class))
            .map(JavaClass::getPackageName)
            .filter(it -> !SHARED.contains(it))
            .collect(Collectors.toSet());

    @Test
    void onlyTheWiringKnowsAFeature() {
        assertThat(FEATURES).contains(AGENT + ".step", AGENT + ".exception").doesNotContain(AGENT);
        for (String feature : FEATURES) {
            classes()
                    .that()
                    .resideInAPackage(feature)
                    .should()
                    .onlyHaveDependentClassesThat()
                    .resideInAnyPackage(feature, AGENT)
                    .check(CODE);
        }
    }

    @Test
    void eventsKnowNoListenerAndStopsNoBreakpoint() {
        forbid(AGENT + ".event", AGENT + ".stop", AGENT + ".breakpoint");
        forbid(AGENT + ".stop", AGENT + ".breakpoint");
    }

    @Test
    void nothingRefersBackToTheWiring() {
        for (String root : List.of(AGENT, CONSOLE)) {
            forbid(root + ".*..", root);
        }
        classes()
                .that()
                .haveFullyQualifiedName(AGENT + ".AgentWiring")
                .should()
                .onlyHaveDependentClassesThat()
                .haveNameMatching(".*\\.(Startup|AgentWiring).*")
                .check(CODE);
    }

    @Test
    void noObjectHandsOutAListener() {
        DescribedPredicate<JavaClass> listener =
                assignableTo(ProbeListener.class).or(assignableTo(StopListener.class));
        fields().that()
                .haveRawType(listener)
                .and()
                .doNotHaveModifier(JavaModifier.SYNTHETIC)
                .should()
                .bePrivate()
                .check(CODE);
        noMethods()
                .that()
                .areDeclaredInClassesThat()
                .haveNameNotMatching(".*\\.AgentWiring.*")
                .should()
                .haveRawReturnType(listener)
                .check(CODE);
    }

    @Test
    void eachPartKeepsItsOwnPerThreadState() {
        fields().that().haveRawType(ThreadLocal.class).should().bePrivate().check(CODE);
        fields().that()
                .areDeclaredIn(ProgramThread.class)
                .should()
                .notBePublic()
                .check(CODE);
    }

    @Test
    void operationsNeitherReadNorPrint() {
        forbid(
                CONSOLE + ".operation",
                CONSOLE + ".print",
                CONSOLE + ".repl",
                CONSOLE + ".command",
                CONSOLE + ".terminal");
    }

    @Test
    void commandsReachTheProgramOnlyThroughOperations() {
        noClasses()
                .that()
                .resideInAnyPackage(CONSOLE + ".command", CONSOLE + ".repl")
                .should()
                .dependOnClassesThat(equivalentTo(Debuggee.class)
                        .or(equivalentTo(Breakpoints.class))
                        .or(equivalentTo(Evaluator.class)))
                .check(CODE);
    }

    @Test
    void theLoopKnowsNoCommand() {
        forbid(CONSOLE + ".repl", CONSOLE + ".command");
    }

    @Test
    void everyPackageExplainsItself() {
        assertThat(CODE.stream().map(JavaClass::getPackageName).distinct())
                .isNotEmpty()
                .allSatisfy(name -> {
                    Path sources = Path.of(name.startsWith(CONSOLE) ? "../console" : ".", "src/main/java");
                    assertThat(sources.resolve(name.replace('.', '/')).resolve("package-info.java"))
                            .content()
                            .startsWith("/**");
                });
    }

    private static void forbid(String user, String... used) {
        noClasses()
                .that()
                .resideInAPackage(user)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(used)
                .check(CODE);
    }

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
        // The pattern makes each package a slice of its own, however deeply it is nested.
        slices().matching("io.rtdebug.(**)").should().beFreeOfCycles().check(CODE);
    }

    @Test
    void noClassThatWorksOnBytecodeIsInACycle() {
        SliceAssignment byFile = new SliceAssignment() {
            @Override
            public SliceIdentifier getIdentifierOf(JavaClass type) {
                return type.getPackageName().matches(AGENT + ".(classes|code|site|weave|patch|transform)")
                        ? SliceIdentifier.of(type.getName().split("\\$")[0])
                        : SliceIdentifier.ignore();
            }

            @Override
            public String getDescription() {
                return "source files";
            }
        };
        slices().assignedFrom(byFile).should().beFreeOfCycles().check(CODE);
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
    void onlyTheAdapterUsesLsp4j() {
        noClasses()
                .that()
                .resideOutsideOfPackage(AGENT + ".dap")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.eclipse.lsp4j..", "com.google.gson..")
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
