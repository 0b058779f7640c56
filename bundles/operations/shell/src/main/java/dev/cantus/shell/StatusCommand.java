package dev.cantus.shell;

import dev.cantus.management.BusStatus;
import dev.cantus.management.ManagedBus;
import dev.cantus.management.Management;
import dev.cantus.support.json.Json;
import java.io.PrintStream;
import java.util.List;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;

@Command(name = "status", description = "Show how each bus is doing.")
final class StatusCommand extends BusCommand {
    @Override
    void run(Management management, PrintStream out) {
        List<BusStatus> all = (busName == null ? management.buses() : List.of(management.bus(busName)))
                .stream().map(ManagedBus::status).toList();
        if (json) {
            out.println(
                    new Json().put("buses", all.stream().map(BusStatus::json).toList()));
        } else if (all.isEmpty()) {
            out.println("This gateway has no bus: no transport is configured and running.");
        } else {
            out.print(all.stream().map(BusStatus::text).collect(Collectors.joining("\n")));
        }
    }
}
