package io.rtdebug.console.repl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.plugin.Command;
import java.util.List;
import org.junit.jupiter.api.Test;

class CommandTableTest {
    private static Command named(String name) {
        return Command.of(name, "", "", arguments -> {});
    }

    @Test
    void aPluginKeepsAWordThatWasOnceFreeUntilItIsRemoved() {
        CommandTable table = new CommandTable();
        Command own = named("record");
        Command plugins = named("record");
        table.addAll("own", List.of(own, named("next")));
        table.add("plugin", plugins);
        assertThat(table.find("record")).isSameAs(plugins);
        assertThatThrownBy(() -> table.add("other", named("record"))).isInstanceOf(Refusal.class);
        assertThatThrownBy(() -> table.add("plugin", named("next"))).isInstanceOf(Refusal.class);
        table.remove(plugins);
        assertThat(table.find("record")).isSameAs(own);
    }
}
