package dev.cantus.shell;

import dev.cantus.management.Management;
import dev.cantus.support.json.Json;
import dev.cantus.support.text.Table;
import java.io.PrintStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "replace",
        description = "Give the number and the streams of a node that has gone to the device that replaces it.")
final class ReplaceCommand extends BusCommand {
    @Parameters(index = "0", paramLabel = "OLD", description = "The node that has gone.")
    String node = "";

    @Parameters(index = "1", paramLabel = "NEW", description = "Its successor, which has joined.")
    String successor = "";

    @Override
    void run(Management management, PrintStream out) throws InterruptedException {
        management.bus(busName).replace(node, successor);
        out.println(
                json
                        ? new Json().put("replaced", node).put("by", successor)
                        : Table.plain(successor + " has taken the place of " + node));
    }
}
