package io.rtdebug.console.render;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.console.model.Debuggee;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RendererTest {
    private static final Limits LIMITS = new Limits(3, 4, 12);

    private static final Debuggee HOLDS_NO_LOCK = (Debuggee) java.lang.reflect.Proxy.newProxyInstance(
            Debuggee.class.getClassLoader(), new Class<?>[] {Debuggee.class}, (proxy, method, arguments) -> List.of());

    private final Renderer renderer =
            new Renderer(HOLDS_NO_LOCK, () -> false, value -> value instanceof Duration ? "custom" : null);

    record Point(int x, String name) {}

    static final class Link {
        final int id = 7;
        Link next;
    }

    static final class Named {
        final int id = 1;
        boolean broken;

        @Override
        public String toString() {
            if (broken) {
                throw new IllegalStateException();
            }
            return "named\u001B[2J";
        }
    }

    private String line(Object value) {
        return renderer.line(value, LIMITS, null).text();
    }

    @Test
    void plainValuesReadAsJavaLiterals() {
        assertThat(Stream.of(null, 1.5, 'c', true, "a\n\"b\"").map(this::line))
                .containsExactly("null", "1.5", "'c'", "true", "\"a\\n\\\"b\\\"\"");
    }

    @Test
    void containersAndRecordsShowTheirParts() {
        assertThat(line(new int[] {1, 2})).isEqualTo("int[2] [1, 2]");
        assertThat(line(Map.of("k", List.of(new Point(1, "p"))))).isEqualTo("{\"k\"=[Point[x=1, name=\"p\"]]}");
        assertThat(line(Optional.of(Duration.ZERO))).isEqualTo("Optional[custom]");
    }

    @Test
    void aCycleIsNamedRatherThanFollowed() {
        Link link = new Link();
        link.next = link;
        assertThat(line(link)).isEqualTo("Link{id=7, next=<cycle: Link>}");
    }

    @Test
    void whatIsCutIsSaidWithTheWayToSeeIt() {
        Renderer.Shown shown =
                renderer.line(List.of("abcdefghijklmnop", List.of(List.of(List.of(1))), 3, 4, 5), LIMITS, null);
        assertThat(shown.text()).isEqualTo("[\"abcdefghijkl\"... (16 characters), [[[...]]], 3, 4, ... 5 in all]");
        assertThat(String.join(" ", shown.cuts())).contains("stringLength", "#DEPTH", "elements");
    }

    @Test
    void aToStringCannotDriveTheTerminalOrFailTheLine() {
        Named named = new Named();
        assertThat(line(named)).isEqualTo("named\\u001b[2J");
        named.broken = true;
        assertThat(line(named)).isEqualTo("Named{id=1, broken=true} <toString threw java.lang.IllegalStateException>");
    }

    @Test
    void aDumpShowsFieldsAndBreaksLinesThatDoNotFit() {
        assertThat(renderer.dump(new Named(), LIMITS, 80, null).text()).isEqualTo("Named{id=1, broken=false}");
        assertThat(renderer.dump(new Named(), LIMITS, 10, null).text()).isEqualTo("Named{\n  id=1,\n  broken=false\n}");
    }
}
