package dev.cantus.shell;

import dev.cantus.management.ManagedBus;
import dev.cantus.management.Management;
import dev.cantus.support.json.Json;
import java.io.PrintStream;
import picocli.CommandLine.Command;

@Command(
        name = "readmit",
        description = "Let this gateway's node back onto the bus after its guardian has isolated it.")
final class ReadmitCommand extends BusCommand {
    @Override
    void run(Management management, PrintStream out) {
        ManagedBus bus = management.bus(busName);
        bus.readmit();
        out.println(json ? new Json().put("readmitted", bus.name()) : "The node is let back onto " + bus.name() + ".");
    }
}
