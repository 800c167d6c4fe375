package io.rtdebug.agent.breakpoint;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.console.parse.LocationParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LocationMatcherTest {
    private static LocationMatcher matcher(String location) {
        return new LocationMatcher(LocationParser.parse(location, null));
    }

    @ParameterizedTest(name = "{0} in {1}: {3}")
    @CsvSource({
        "Cart.java:3,                        com/acme/Cart,         Cart.java, true",
        "Cart.java:3,                        com/acme/Helper,       Cart.java, true",
        "Cart.java:3,                        com/acme/Cart,         Shop.java, false",
        "acme/Cart.java:3,                   com/acme/Cart,         Cart.java, true",
        "cme/Cart.java:3,                    com/acme/Cart,         Cart.java, false",
        "other/Cart.java:3,                  com/acme/Cart,         Cart.java, false",
        "src/main/java/com/acme/Cart.java:3, com/acme/Cart,         Cart.java, true",
        "../x/../acme//./Cart.java:3,        com/acme/Cart,         Cart.java, true",
        "elsewhere/Cart.kt:3,                com/acme/CartKt,       Cart.kt,   true",
        "com.acme.Cart:3,                    com/acme/Cart$Line,    Cart.java, true",
        "Cart:3,                             com/acme/Cart$1,       Cart.java, true",
        "Cart:3,                             com/acme/BigCart,      Cart.java, false",
        "Cart.total,                         com/acme/Cart,         Cart.java, true",
        "Cart.total,                         com/acme/Cart$Line,    Cart.java, false",
        "Cart.Line.total,                    com/acme/Cart$Line,    Cart.java, true",
        "Seat.book,                          com/acme/Cart$1Seat,   Cart.java, true",
    })
    void matchesWholeNames(String location, String className, String file, boolean matches) {
        assertThat(matcher(location).matches(className, file)).isEqualTo(matches);
        if (matches) {
            assertThat(LocationMatcher.keys(className, file))
                    .contains(matcher(location).key());
        }
    }

    @Test
    void aFileThatExistsGoesByThePackageThatItDeclares(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("Cart.java"), "package com.acme; class Cart {}");
        assertThat(matcher(file + ":1").matches("com/acme/Cart", "Cart.java")).isTrue();
        assertThat(matcher(file + ":1").matches("Cart", "Cart.java")).isFalse();
    }
}
