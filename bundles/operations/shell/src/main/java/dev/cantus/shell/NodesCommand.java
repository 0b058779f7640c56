package dev.cantus.shell;

import dev.cantus.management.ManagedBus;
import dev.cantus.management.Management;
import dev.cantus.support.json.Json;
import dev.cantus.support.text.Table;
import java.io.PrintStream;
import java.util.List;
import picocli.CommandLine.Command;

@Command(name = "nodes", description = "List the nodes of a bus. Only its master knows them all.")
final class NodesCommand extends BusCommand {
    @Override
    void run(Management management, PrintStream out) {
        List<ManagedBus.NodeRow> nodes = management.bus(busName).nodes();
        if (json) {
            out.println(Json.write(nodes.stream().map(ManagedBus.NodeRow::json).toList()));
            return;
        }
        Table table = new Table(">node", "name", ">streams", "role");
        nodes.forEach(node -> table.row(
                node.number(),
                node.name(),
                node.streams(),
                node.role() + (!node.self() ? "" : node.role().isEmpty() ? "this gateway" : ", this gateway")));
        out.print(table);
    }
}
