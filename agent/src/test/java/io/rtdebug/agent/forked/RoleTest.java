package io.rtdebug.agent.forked;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RoleTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            shop.Main org.gradle.launcher.GradleMain                   | classes                 | PROGRAM
            my apps/shop.jar gradle-wrapper.jar                        | my apps/shop.jar        | PROGRAM
            jdk.compiler/com.sun.tools.javac.launcher.Main Foo.java    | ''                      | PROGRAM
            worker.org.gradle.process.internal.worker.GradleWorkerMain | gradle-worker.jar       | PROGRAM
            org.codehaus.plexus.classworlds.launcher.Launcher test     | classworlds.jar         | BUILD_TOOL
            org.gradle.wrapper.GradleWrapperMain test                  | gradle-wrapper.jar      | GRADLE_CLIENT
            my app/gradle-wrapper.jar test                             | my app/gradle-wrapper.jar | GRADLE_CLIENT
            org.gradle.launcher.daemon.bootstrap.GradleDaemon 8.11     | gradle-launcher-8.11.jar | BYSTANDER
            jdk.compiler/com.sun.tools.javac.Main Foo.java             | ''                      | BYSTANDER
                                                                       | ''                      | BYSTANDER
            """)
    void goesByTheMainClassOrJar(String command, String classPath, Role role) {
        assertThat(Role.of(command, classPath)).isEqualTo(role);
    }
}
