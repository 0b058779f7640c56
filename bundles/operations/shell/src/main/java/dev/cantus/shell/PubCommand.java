package dev.cantus.shell;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cantus.management.ManagedBus;
import dev.cantus.management.Management;
import dev.cantus.node.spi.EndpointListener;
import dev.cantus.node.spi.EndpointStatus;
import dev.cantus.node.spi.Sender;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.Terms;
import dev.cantus.support.json.Json;
import dev.cantus.support.text.Wording;
import java.io.PrintStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "pub",
        description =
                "Publish an event, and wait until it is sent. Its stream is given up afterwards, unless stream add made it.")
final class PubCommand extends BusCommand {
    private static final Duration PATIENCE = Duration.ofSeconds(10);
    private static final Duration DEFAULT_TIME = Duration.ofMillis(100);

    @Parameters(index = "0", paramLabel = "SUBJECT", description = "A name such as drive/speed.")
    String subject = "";

    @Parameters(index = "1", paramLabel = "PAYLOAD", description = "Bytes in hex, as in 01ff.")
    String payload = "";

    @Option(names = "--text", description = "PAYLOAD is text, sent as UTF-8.")
    boolean text;

    @Option(
            names = "--class",
            paramLabel = "CLASS",
            description =
                    "hrt, srt or nrt. Default: the subject's own if this gateway knows it; else srt, or nrt if that is too small.")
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
        ManagedBus bus = management.bus(busName);
        ByteBuffer bytes = ByteBuffer.wrap(bytes());
        Optional<Sender> added = bus.own()
                .find(subject)
                .filter(sender -> period == null && channelClass == null && attributes.isEmpty());
        Terms terms = added.isPresent() ? added.get().terms() : terms(bus, bytes.remaining());
        long events = count != null ? count : period != null ? Long.MAX_VALUE : 1;
        if (events < 1) {
            throw new IllegalArgumentException("--count is at least 1");
        }
        if (added.isPresent()) {
            publish(added.get(), bytes, events, bus, out);
            bus.own().remember(subject, bytes.array());
            return;
        }
        Contexts contexts = new Contexts(attributes, List.of());
        EndpointListener nobody = new EndpointListener() {};
        try (Sender sender = terms instanceof Terms.Periodic periodic
                ? bus.facade().produce(subject, periodic, contexts, 0, nobody)
                : bus.facade().announce(subject, terms, contexts, 1, nobody)) {
            publish(sender, bytes, events, bus, out);
        }
    }

    private void publish(Sender sender, ByteBuffer bytes, long events, ManagedBus bus, PrintStream out)
            throws InterruptedException {
        Terms terms = sender.terms();
        EndpointStatus status = sender.awaitVerdict(PATIENCE);
        if (status.state() != EndpointStatus.State.READY) {
            throw new IllegalStateException(
                    status.state() == EndpointStatus.State.REFUSED
                            ? subject + " is refused: " + status.reason()
                            : "no master has answered");
        }
        for (long i = 0; i < events; i++) {
            send(sender, bytes, bus);
        }
        out.println(
                json
                        ? new Json()
                                .put("subject", subject)
                                .put("class", terms.channelClass().label())
                                .put("sent", events)
                        : "sent " + Wording.count(events, "event") + " as "
                                + terms.channelClass().label());
    }

    private static void send(Sender sender, ByteBuffer bytes, ManagedBus bus) throws InterruptedException {
        Sender.Result result = sender.send(bytes, Map.of());
        while (result == Sender.Result.TOO_SOON) {
            TimeUnit.NANOSECONDS.sleep(((Terms.Sporadic) sender.terms()).minIntervalNs() / 8);
            result = sender.send(bytes, Map.of());
        }
        if (result != Sender.Result.TAKEN) {
            throw new IllegalStateException("the event was not taken: the stream is no longer admitted");
        }
        while (!sender.flush(Duration.ofSeconds(1))) {
            if (sender.status().state() != EndpointStatus.State.READY
                    || !bus.status().running()) {
                throw new IllegalStateException("the event was not sent: the master has gone");
            }
        }
    }

    private byte[] bytes() {
        try {
            return text ? payload.getBytes(UTF_8) : HexFormat.of().parseHex(payload.replaceAll("^0[xX]|[ :.]", ""));
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException("the payload is not pairs of hex digits; for text, add --text", e);
        }
    }

    private Terms terms(ManagedBus bus, int size) {
        Optional<Terms> known = bus.streams().stream()
                .filter(row -> row.subject().equals(subject))
                .map(row -> row.stream().terms())
                .findFirst();
        ChannelClass fitting = size <= bus.node().transport().timing().maxBytes() ? ChannelClass.SRT : ChannelClass.NRT;
        ChannelClass chosen = channelClass != null
                ? channelClass
                : period != null
                        ? ChannelClass.HRT
                        : known.map(Terms::channelClass).orElse(fitting);
        long deadlineNs = (deadline != null ? deadline : period != null ? period : DEFAULT_TIME).toNanos();
        if (period != null && chosen != ChannelClass.HRT) {
            throw new IllegalArgumentException("only the class hrt has a period");
        }
        return switch (chosen) {
            case HRT ->
                period != null
                        ? new Terms.Periodic(size, period.toNanos(), deadlineNs, Terms.Periodic.OPEN_PHASE, 0)
                        : new Terms.Sporadic(size, deadlineNs, deadlineNs);
            case SRT -> new Terms.Soft(size, deadlineNs, expiry == null ? Terms.Soft.NO_EXPIRY : expiry.toNanos());
            case NRT -> new Terms.Bulk(Math.max(size, known.map(Terms::bytes).orElse(0)), Terms.Bulk.NORMAL);
        };
    }
}
