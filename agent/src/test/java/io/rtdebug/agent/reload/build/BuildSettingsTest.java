package io.rtdebug.agent.reload.build;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BuildSettingsTest {
    @TempDir
    Path folder;

    private Path write(String name, String text) throws IOException {
        Files.createDirectories(folder.resolve(name).getParent());
        return Files.writeString(folder.resolve(name), text);
    }

    private Path publish(String name, String version, String pom) throws IOException {
        String stem = "repository/acme/%1$s/%2$s/%1$s-%2$s".formatted(name, version);
        write(stem + ".pom", "<project>" + pom + "</project>");
        return write(stem + ".jar", "");
    }

    private static String named(String name, String more) {
        return "<groupId>acme</groupId><artifactId>" + name + "</artifactId>" + more;
    }

    private static String dependency(String name, String more) {
        return "<dependencies><dependency>" + named(name, more) + "</dependency></dependencies>";
    }

    @Test
    void findsWhatParentsImportsAndPropertiesName() throws IOException {
        publish("notes", "10", "");
        Path notes = publish("notes", "2", "");
        Path helper = publish("helper", "1", "");
        Path generator = publish("generator", "3", dependency("helper", "<version>1</version>"));
        publish(
                "bom",
                "1",
                "<dependencyManagement>" + dependency("notes", "<version>2</version>") + "</dependencyManagement>");
        write("pom.xml", """
                <project>%s
                  <properties><generator.version>1</generator.version><maven.compiler.release>11</maven.compiler.release></properties>
                  <dependencyManagement>%s</dependencyManagement>
                  <build><pluginManagement><plugins><plugin><artifactId>maven-compiler-plugin</artifactId><configuration>
                    <parameters>true</parameters>
                    <compilerArgs><arg>-Werror</arg><arg>-Amode=quick</arg></compilerArgs>
                    <annotationProcessorPaths><path>%s</path></annotationProcessorPaths>
                  </configuration></plugin></plugins></pluginManagement></build>
                </project>
                """.formatted(
                        named("root", ""),
                        dependency("bom", "<version>1</version><scope>import</scope>"),
                        named("generator", "<version>${generator.version}</version>")));
        Path module = write(
                "module/pom.xml",
                "<project><parent>" + named("root", "")
                        + "</parent><properties><generator.version>3</generator.version></properties>"
                        + dependency("notes", "<scope>provided</scope>") + "</project>");

        assertThat(Pom.read(module, new Repositories(List.of(folder.resolve("repository")), folder))
                        .settings())
                .isEqualTo(new BuildSettings(
                        List.of(notes), List.of(generator, helper), List.of("-parameters", "-Amode=quick"), 11));
    }

    @Test
    void readsKotlinScriptsAgainstGradlesOwnCache() throws IOException {
        write("cache/acme/generator/9/f00/generator-9.jar", "");
        Path newest = write("cache/acme/generator/10/ba2/generator-10.jar", "");
        Path notes = write("cache/acme/notes/1.5/c0ffee/notes-1.5.jar", "");
        write("cache/acme/notes/2.0/d00d/notes-2.0.jar", "");
        write("gradle.properties", "notesVersion=1.5\n");
        write("app/build.gradle.kts", """
                dependencies {
                    compileOnly("acme:notes:$notesVersion")
                    annotationProcessor("acme:generator")
                    // compileOnly("acme:generator:9")
                }
                tasks.compileJava { options.release.set(11); options.compilerArgs.add("-parameters") }
                """);

        assertThat(new GradleScript(folder.resolve("app"), new Repositories(List.of(), folder.resolve("cache")))
                        .settings())
                .isEqualTo(new BuildSettings(List.of(notes), List.of(newest), List.of("-parameters"), 11));
    }
}
