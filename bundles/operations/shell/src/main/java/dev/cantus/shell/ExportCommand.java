package dev.cantus.shell;

import dev.cantus.management.ManagedBus;
import dev.cantus.management.Management;
import dev.cantus.management.directory.DbcExport;
import dev.cantus.support.json.Json;
import java.io.PrintStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "export", description = "Print the hard streams of the whole bus as a DBC file, for other CAN tools.")
final class ExportCommand extends BusCommand {
    enum Format {
        DBC
    }

    @Parameters(paramLabel = "dbc")
    Format format = Format.DBC;

    @Override
    void run(Management management, PrintStream out) throws InterruptedException {
        ManagedBus bus = management.bus(busName).awaitWhole();
        String text = DbcExport.of(
                bus.grants().orElseThrow(() -> new IllegalStateException("no master has answered")),
                bus.node().transport().timing());
        out.print(json ? new Json().put("dbc", text) + "\n" : text);
    }
}
