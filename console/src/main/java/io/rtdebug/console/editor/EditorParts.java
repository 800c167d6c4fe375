package io.rtdebug.console.editor;

import io.rtdebug.console.eval.Cancellation;
import io.rtdebug.console.model.Debuggee;
import io.rtdebug.console.operation.CurrentStop;
import io.rtdebug.console.operation.FlowOperations;
import io.rtdebug.console.operation.JavaOperations;
import io.rtdebug.console.operation.MendOperations;
import io.rtdebug.console.operation.PastOperations;
import io.rtdebug.console.operation.ThreadOperations;
import io.rtdebug.console.print.Printer;
import io.rtdebug.console.repl.ReadLoop;
import io.rtdebug.console.source.Sources;

/** The parts of the console that an editor's session needs. The console's commands use the same parts. */
public record EditorParts(
        Debuggee debuggee,
        Sources sources,
        Cancellation cancellation,
        CurrentStop current,
        JavaOperations java,
        FlowOperations flow,
        PastOperations past,
        MendOperations mend,
        ThreadOperations threads,
        ReadLoop loop,
        Printer out) {}
