package io.rtdebug.console.source;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.security.CodeSource;
import java.security.ProtectionDomain;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SourcesTest {
    private static final String CART = "package shop; class Cart {}";

    @TempDir
    Path folder;

    private Path write(String name, String text) throws IOException {
        Files.createDirectories(folder.resolve(name).getParent());
        return Files.writeString(folder.resolve(name), text);
    }

    private SourceFile find(Sources sources, String classes) throws IOException {
        CodeSource origin = new CodeSource(folder.resolve(classes).toUri().toURL(), (java.security.CodeSigner[]) null);
        return sources.of("shop/Cart", "Cart.java", new ProtectionDomain(origin, null));
    }

    private SourceFile find(String classes, Path... given) throws IOException {
        return find(new Sources(List.of(given), 0, null), classes);
    }

    @ParameterizedTest(name = "{1}")
    @CsvSource({
        "target/classes,          src/main/java/shop/Cart.java",
        "target/test-classes,     src/test/java/shop/Cart.java",
        "build/classes/java/main, src/main/java/shop/Cart.java",
        "build/classes/java/it,   src/it/java/shop/Cart.java",
        "target/classes,          target/generated-sources/annotations/shop/Cart.java",
        "out,                     src/shop/Cart.java",
        "out,                     Cart.java"
    })
    void findsTheUsualLayouts(String classes, String source) throws IOException {
        Path file = write(source, CART);
        assertThat(find(classes).name()).isEqualTo(file.toString());
    }

    @Test
    void aFileOfTheSameNameInAnotherPackageIsNotTaken() throws IOException {
        write("src/shop/Cart.java", "package other; class Cart {}");
        assertThat(find("out")).isNull();
    }

    @Test
    void aGivenRootComesFirst() throws IOException {
        write("src/shop/Cart.java", CART);
        Path given = write("elsewhere/shop/Cart.java", CART);
        assertThat(find("out", folder.resolve("elsewhere")).name()).isEqualTo(given.toString());
    }

    @Test
    void findsASourcesJarBesideTheJar() throws IOException {
        try (ZipOutputStream jar = new ZipOutputStream(Files.newOutputStream(folder.resolve("shop-1-sources.jar")))) {
            jar.putNextEntry(new ZipEntry("shop/Cart.java"));
            jar.write(CART.getBytes(StandardCharsets.UTF_8));
        }
        assertThat(find("shop-1.jar").text()).isEqualTo(CART);
    }

    @Test
    void anEditedFileIsReadAgain() throws IOException {
        Sources sources = new Sources(List.of(), 0, null);
        Files.setLastModifiedTime(write("src/shop/Cart.java", CART), FileTime.fromMillis(1000));
        assertThat(find(sources, "out").text()).isEqualTo(CART);
        write("src/shop/Cart.java", CART + " // edited");
        assertThat(find(sources, "out").text()).endsWith("edited");
    }
}
