package dev.cantus.devices.ctl;

import static java.util.Objects.requireNonNull;

import dev.cantus.devices.ApplicationDevices;
import dev.cantus.devices.DeviceBus;
import dev.cantus.devices.DeviceMessageWriter;
import dev.cantus.devices.DeviceRegistry;
import dev.cantus.devices.MessageIndex;
import dev.cantus.management.ManagedBus;
import dev.cantus.network.j1939.DecodedMessage;
import dev.cantus.network.j1939.Validity;
import dev.cantus.support.json.Json;
import dev.cantus.support.signal.Signal;
import dev.cantus.support.signal.SignalValue;
import dev.cantus.support.text.Table;
import java.io.PrintStream;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.regex.Pattern;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "write", description = "Send a message to a plain CAN device, once unless told otherwise.")
final class WriteCommand extends FrameCommand {
    private static final Duration PATIENCE = Duration.ofSeconds(15);
    private static final Pattern NUMBER = Pattern.compile("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d{1,3})?");
    private static final String LABEL = "label:";
    private static final Pattern RAW = Pattern.compile("raw:(?:(-?\\d+)|0[xX](\\p{XDigit}+))");

    @Parameters(index = "0", paramLabel = "MESSAGE", description = "One that the configuration's 'sends' names.")
    String message = "";

    @Parameters(
            index = "1..*",
            paramLabel = "SIGNAL=VALUE",
            description =
                    "A physical value, a label, label:TEXT, or raw:N, which may be out of range. A multiplexer comes before what it selects.")
    List<String> assignments = new ArrayList<>();

    @Option(names = "--count", paramLabel = "N", description = "Send so many frames, as fast as is allowed.")
    long count = 1;

    @Option(names = "--repeat", description = "Send at the message's cycle time, until Ctrl-C.")
    boolean repeat;

    @Override
    void run(ManagedBus bus, DeviceRegistry registry, PrintStream out) throws InterruptedException {
        DeviceBus devices = devices(bus, registry);
        MessageIndex.Entry entry = devices.messageIndex().named(message);
        if (count < 1 || (repeat && count > 1)) {
            throw new IllegalArgumentException("--count is at least 1, and does not go with --repeat");
        }
        if (repeat && entry.periodNs() == 0) {
            throw new IllegalArgumentException(
                    message + " has no cycle time to be repeated at; give it a GenMsgCycleTime in the DBC file");
        }
        List<SignalValue> values =
                assignments.stream().map(text -> value(entry, text)).toList();
        try (ApplicationDevices session = devices.open()) {
            DeviceMessageWriter writer = session.message(message).writer(fault -> {});
            values.forEach(writer::set);
            writer.ready().get();
            for (long sent = 0; repeat || sent < count; sent++) {
                if (repeat) {
                    writer.repeat();
                } else {
                    writer.send();
                }
                if (!writer.flush(PATIENCE.plusNanos(entry.periodNs()))) {
                    throw new IllegalStateException(
                            "frame " + (sent + 1)
                                    + " was not sent: the bus is down, its devices have changed, or the gateway has no J1939 address");
                }
            }
        } catch (ExecutionException e) {
            throw new IllegalStateException(
                    message + " is refused: " + requireNonNull(e.getCause()).getMessage(), e);
        }
        out.println(
                json
                        ? new Json().put("message", message).put("sent", count)
                        : Table.plain("sent " + message + " "
                                + values.stream()
                                        .map(value -> DecodedMessage.text(value, entry.group()))
                                        .toList() + (count == 1 ? "" : " " + count + " times")));
    }

    static SignalValue value(MessageIndex.Entry entry, String assignment) {
        String[] parts = assignment.split("=", 2);
        if (parts.length < 2) {
            throw new IllegalArgumentException("expected SIGNAL=VALUE, not '" + assignment + "'");
        }
        Signal signal = entry.codec().signal(parts[0]);
        var raw = RAW.matcher(parts[1]);
        if (raw.matches()) {
            return SignalValue.ofRaw(
                    signal, raw.group(1) != null ? new BigInteger(raw.group(1)) : new BigInteger(raw.group(2), 16));
        } else if (parts[1].startsWith(LABEL) && !signal.labels().containsValue(parts[1])) {
            return SignalValue.ofLabel(signal, parts[1].substring(LABEL.length()));
        } else if (NUMBER.matcher(parts[1]).matches()) {
            return number(signal, parts[1]);
        } else if (signal.labels().isEmpty() && !parts[1].equals(Validity.NOT_AVAILABLE.label())) {
            throw new IllegalArgumentException(signal.name() + " takes a number such as 12.5, not '" + parts[1] + "'");
        }
        return entry.labelled(signal, parts[1]);
    }

    private static SignalValue number(Signal signal, String text) {
        BigDecimal number = new BigDecimal(text);
        if (signal.labels().containsValue(text)) {
            SignalValue labelled = SignalValue.ofLabel(signal, text);
            if (labelled.physical().doubleValue() != number.doubleValue()) {
                BigDecimal raw = number.subtract(BigDecimal.valueOf(signal.offset()))
                        .divide(BigDecimal.valueOf(signal.factor()), 0, RoundingMode.HALF_EVEN);
                throw new IllegalArgumentException(
                        "%1$s: '%2$s' is also the label of another value; write %1$s=label:%2$s for that, or %1$s=raw:%3$s for the number"
                                .formatted(signal.name(), text, raw));
            }
        }
        return SignalValue.ofPhysical(signal, number);
    }
}
