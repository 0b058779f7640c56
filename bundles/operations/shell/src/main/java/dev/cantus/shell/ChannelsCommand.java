package dev.cantus.shell;

import dev.cantus.management.ManagedBus;
import dev.cantus.management.Management;
import dev.cantus.management.TermsText;
import dev.cantus.node.spi.Endpoint;
import dev.cantus.node.spi.EndpointStatus;
import dev.cantus.node.spi.Sender;
import dev.cantus.protocol.Terms;
import dev.cantus.support.json.Json;
import dev.cantus.support.text.Table;
import dev.cantus.support.text.Units;
import dev.cantus.support.text.Wording;
import java.io.PrintStream;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "channels",
        description =
                "List the streams of a bus. Only its master knows their bounds, and only a stream's own gateway counts its events.")
final class ChannelsCommand extends BusCommand {
    @Option(names = "--all", description = "On a gateway that is no master: list the streams of the other nodes too.")
    boolean all;

    @Override
    void run(Management management, PrintStream out) throws InterruptedException {
        ManagedBus bus = all ? management.bus(busName).awaitWhole() : management.bus(busName);
        if (json) {
            out.println(Json.write(
                    bus.streams().stream().map(ManagedBus.StreamRow::json).toList()));
            return;
        }
        Table table = new Table(
                "subject",
                "class",
                "publisher",
                ">tag",
                ">bytes",
                ">timing",
                ">phase",
                ">delivery",
                ">worst case",
                ">stall tolerance",
                ">sent",
                ">max latency");
        List<ManagedBus.StreamRow> rows = bus.streams();
        for (ManagedBus.StreamRow row : rows) {
            Terms terms = row.stream().terms();
            Sender local = row.local();
            table.row(
                    row.subject(),
                    terms.channelClass().label(),
                    row.publisher() + (row.silent() ? " (silent)" : ""),
                    row.stream().tag(),
                    terms.bytes(),
                    TermsText.timing(terms),
                    Wording.time(TermsText.phaseNs(row.stream())),
                    TermsText.delivery(terms),
                    Wording.time(row.worstCaseNs()),
                    TermsText.stallTolerance(row.bounds()),
                    local == null ? null : Long.valueOf(local.sent()),
                    local == null || local.sent() == 0 ? null : Units.time(local.maxLatencyNs()));
        }
        out.print(table);
        rows.forEach(row -> TermsText.sequence(row.subject(), row.stream(), row.bounds())
                .ifPresent(line -> out.println(Table.plain(line))));
        for (Endpoint endpoint : bus.unready()) {
            EndpointStatus status = endpoint.status();
            out.println(Table.plain("A %s of %s is %s"
                    .formatted(
                            endpoint instanceof Sender ? "publisher" : "subscriber",
                            endpoint.subject(),
                            status.state() == EndpointStatus.State.REFUSED
                                    ? "refused: " + status.reason()
                                    : "waiting for the master")));
        }
    }
}
