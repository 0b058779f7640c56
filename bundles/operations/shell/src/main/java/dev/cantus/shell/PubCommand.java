package dev.cantus.shell;

import dev.cantus.management.Management;
import dev.cantus.management.OperatorEvents;
import dev.cantus.management.OperatorPayload;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.layout.PayloadLayout;
import dev.cantus.support.json.Json;
import dev.cantus.support.text.Table;
import dev.cantus.support.text.Wording;
import java.io.PrintStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "pub",
        description =
                "Publish an event, and wait until it is sent. Its stream is given up afterwards, unless stream add made it.")
final class PubCommand extends BusCommand {

    @Parameters(index = "0", paramLabel = "SUBJECT", description = "A name such as drive/speed.")
    String subject = "";

    @Parameters(
            index = "1..*",
            arity = "1..*",
            paramLabel = "PAYLOAD",
            description = "NAME=VALUE for each field, as in opening=40; or bytes in hex, as in 01ff.")
    List<String> payload = new ArrayList<>();

    @Option(
            names = "--fields",
            paramLabel = "FIELDS",
            description =
                    "As in 'level: float32 l, state: uint8'. Default: those of the subject's publishers or subscribers.")
    @Nullable
    PayloadLayout layout;

    @Option(names = "--text", description = "PAYLOAD is text, sent as UTF-8.")
    boolean text;

    @Option(
            names = "--class",
            paramLabel = "CLASS",
            description =
                    "hrt, srt or nrt. Default: the subject's own if it has a publisher; else srt, or nrt if that is too small.")
    @Nullable
    ChannelClass channelClass;

    @Option(
            names = "--period",
            paramLabel = "TIME",
            description = "Publish as a periodic hard stream, until Ctrl-C or --count.")
    @Nullable
    Duration period;

    @Option(names = "--deadline", paramLabel = "TIME", description = "Default: the period, or 100ms.")
    @Nullable
    Duration deadline;

    @Option(names = "--expiry", paramLabel = "TIME", description = "Of a soft event. Default: never.")
    @Nullable
    Duration expiry;

    @Option(names = "--count", paramLabel = "N", description = "How many events to send.")
    @Nullable
    Long count;

    @Option(names = "--attribute", paramLabel = "NAME=VALUE", description = "An attribute of the events.")
    Map<String, String> attributes = new HashMap<>();

    @Override
    void run(Management management, PrintStream out) throws InterruptedException {
        long events = count != null ? count : period != null ? Long.MAX_VALUE : 1;
        if (events < 1) {
            throw new IllegalArgumentException("--count is at least 1");
        }
        String sentAs = new OperatorEvents(
                        subject,
                        OperatorPayload.of(payload, text, layout),
                        events,
                        channelClass,
                        period,
                        deadline,
                        expiry,
                        attributes)
                .publish(management.bus(busName), note -> System.err.println("note: " + Table.plain(note)))
                .label();
        out.println(
                json
                        ? new Json()
                                .put("subject", subject)
                                .put("class", sentAs)
                                .put("sent", events)
                        : "sent " + Wording.count(events, "event") + " as " + sentAs);
    }
}
