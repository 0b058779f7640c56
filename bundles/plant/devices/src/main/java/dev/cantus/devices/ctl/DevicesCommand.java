package dev.cantus.devices.ctl;

import dev.cantus.devices.DeviceBus;
import dev.cantus.devices.DeviceRegistry;
import dev.cantus.devices.DevicesComponent;
import dev.cantus.devices.MessageIndex;
import dev.cantus.management.ManagedBus;
import dev.cantus.node.spi.DeviceSubject;
import dev.cantus.supervision.Problem;
import dev.cantus.support.json.Json;
import dev.cantus.support.signal.Signal;
import dev.cantus.support.text.Table;
import dev.cantus.support.text.Wording;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "devices", description = "List the messages of plain CAN devices, or the signals of one.")
final class DevicesCommand extends FrameCommand {
    @Parameters(arity = "0..1", paramLabel = "MESSAGE", description = "List this message's signals.")
    @Nullable
    String message;

    private record Row(
            MessageIndex.Entry entry, long frames, @Nullable Double rate, String state) {
        @Nullable
        Long periodNs() {
            return entry.periodNs() == 0 ? null : Long.valueOf(entry.periodNs());
        }
    }

    @Override
    void run(ManagedBus bus, DeviceRegistry registry, PrintStream out) {
        if (message != null) {
            printSignals(
                    messageIndex(bus, registry).named(message).codec().signals().values(), out);
            return;
        }
        Optional<DeviceBus> devices = registry.bus(bus.name());
        List<Row> rows = devices.map(DevicesCommand::rows).orElse(List.of());
        List<String> problems = Stream.concat(registry.refusals().stream(), registry.problems().stream())
                .map(Problem::text)
                .toList();
        if (json) {
            out.println(new Json()
                    .put("messages", rows.stream().map(DevicesCommand::json).toList())
                    .put("problems", problems));
            return;
        }
        Table table = new Table("message", ">id", ">bytes", ">cycle time", ">frames", ">per second", "state");
        rows.forEach(row -> table.row(
                row.entry().name(),
                row.entry().identifier(),
                row.entry().message().length(),
                Wording.time(row.periodNs()),
                row.frames(),
                row.rate(),
                row.state()));
        out.print(
                devices.isPresent()
                        ? table
                        : bus.name() + " has no devices; name a DBC file in etc/" + DevicesComponent.PID
                                + "~NAME.cfg\n");
        problems.forEach(problem -> out.println("problem: " + Table.plain(problem)));
    }

    private void printSignals(Collection<Signal> signals, PrintStream out) {
        Table table = new Table("signal", ">bits", ">min", ">max", "unit", "multiplexer", "labels");
        List<Json> list = new ArrayList<>();
        for (Signal signal : signals) {
            Double min = signal.min() < signal.max() ? Double.valueOf(signal.min()) : null;
            Double max = signal.min() < signal.max() ? Double.valueOf(signal.max()) : null;
            Signal.Selector selector = signal.selector();
            String multiplexer = selector == null ? null : selector.multiplexer();
            String labels = String.join(", ", signal.labels().values());
            table.row(signal.name(), signal.length(), min, max, signal.unit(), multiplexer, labels);
            list.add(new Json()
                    .put("signal", signal.name())
                    .put("bits", signal.length())
                    .put("min", min)
                    .put("max", max)
                    .put("unit", signal.unit())
                    .put("multiplexer", multiplexer)
                    .put("labels", signal.labels()));
        }
        out.print(json ? Json.write(list) + "\n" : table);
    }

    private static List<Row> rows(DeviceBus devices) {
        Map<String, DeviceSubject.Activity> pinned = devices.node().facade().deviceSubjects().stream()
                .collect(Collectors.toMap(subject -> subject.subject().subject(), subject -> subject));
        List<Row> rows = new ArrayList<>();
        for (MessageIndex.Entry entry : devices.messageIndex().entries()) {
            Optional<DeviceSubject.Activity> subject = Optional.ofNullable(pinned.get(entry.name()));
            long frames = subject.map(DeviceSubject.Activity::frames).orElse(0L);
            Double rate = subject.flatMap(devices.activity()::rate)
                    .map(exact -> Math.rint(exact * 10) / 10)
                    .orElse(null);
            boolean silent = subject.map(DeviceSubject.Activity::isSilent).orElse(false);
            rows.add(new Row(
                    entry, frames, rate, entry.ours() ? "ours" : silent ? "silent" : frames > 0 ? "heard" : "unheard"));
        }
        return rows;
    }

    private static Json json(Row row) {
        return new Json()
                .put("message", row.entry().name())
                .put("id", row.entry().identifier())
                .put("bytes", row.entry().message().length())
                .putMicros("cycle_time_us", row.periodNs())
                .put("frames", row.frames())
                .put("per_second", row.rate())
                .put("state", row.state());
    }
}
