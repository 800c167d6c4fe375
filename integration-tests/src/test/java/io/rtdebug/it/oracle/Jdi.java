package io.rtdebug.it.oracle;

import com.sun.jdi.Bootstrap;
import com.sun.jdi.VirtualMachine;
import com.sun.jdi.connect.Connector;
import com.sun.jdi.connect.IllegalConnectorArgumentsException;
import com.sun.jdi.connect.LaunchingConnector;
import com.sun.jdi.connect.VMStartException;
import com.sun.jdi.event.Event;
import com.sun.jdi.event.EventSet;
import com.sun.jdi.event.VMDisconnectEvent;
import io.rtdebug.it.support.Jdk;
import java.io.IOException;
import java.util.Map;
import java.util.Objects;

/** A program that runs under JDI, the JDK's own debugger interface. */
final class Jdi implements AutoCloseable {
    private static final long PATIENCE_MILLIS = 60_000;

    final VirtualMachine vm;

    /** Handles each JDI event for a test. The program resumes afterwards. */
    interface Listener {
        void on(Event event) throws Exception;
    }

    /** Launches the program. It must print little, because nothing reads its output. */
    Jdi(Jdk jdk, String classPath, String main)
            throws IOException, IllegalConnectorArgumentsException, VMStartException {
        LaunchingConnector connector = Bootstrap.virtualMachineManager().defaultConnector();
        Map<String, Connector.Argument> arguments = connector.defaultArguments();
        arguments.get("home").setValue(jdk.home().toString());
        arguments.get("options").setValue("-cp \"" + classPath + "\"");
        arguments.get("main").setValue(main);
        vm = connector.launch(arguments);
    }

    void runToTheEnd(Listener listener) throws Exception {
        while (true) {
            EventSet events = Objects.requireNonNull(vm.eventQueue().remove(PATIENCE_MILLIS), "the program is stuck");
            for (Event event : events) {
                if (event instanceof VMDisconnectEvent) {
                    return;
                }
                listener.on(event);
            }
            events.resume();
        }
    }

    @Override
    public void close() {
        vm.process().destroyForcibly();
    }
}
