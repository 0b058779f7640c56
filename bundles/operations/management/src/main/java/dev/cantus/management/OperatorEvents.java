package dev.cantus.management;

import static java.util.Objects.requireNonNull;

import dev.cantus.node.spi.EndpointListener;
import dev.cantus.node.spi.EndpointStatus;
import dev.cantus.node.spi.Sender;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.DirectoryPage;
import dev.cantus.protocol.Names;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.directory.CallSubjects;
import dev.cantus.protocol.directory.Directory;
import dev.cantus.protocol.layout.PayloadLayout;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Events that an operator publishes. They go on a stream that the operator has added, or else on one that lasts only for them.
 *
 * @param channelClass null for the subject's own
 * @param period null unless they are to have a periodic stream
 */
public record OperatorEvents(
        String subject,
        OperatorPayload payload,
        long count,
        @Nullable ChannelClass channelClass,
        @Nullable Duration period,
        @Nullable Duration deadline,
        @Nullable Duration expiry,
        Map<String, String> attributes) {

    private static final Duration PATIENCE = Duration.ofSeconds(10);
    private static final Duration DEFAULT_TIME = Duration.ofMillis(100);

    /** Makes one event, with all else left to the subject. */
    public OperatorEvents(String subject, OperatorPayload payload) {
        this(subject, payload, 1, null, null, null, null, Map.of());
    }

    /**
     * Waits until they are sent, and returns in which class. It throws IllegalStateException if they cannot be.
     *
     * @param notes is told if nobody subscribes
     */
    public ChannelClass publish(ManagedBus bus, Consumer<String> notes) throws InterruptedException {
        Names.check("subject", subject);
        Sender added = bus.own()
                .find(subject)
                .filter(sender -> period == null && channelClass == null && attributes.isEmpty())
                .orElse(null);
        if (added != null) {
            PayloadLayout layout = layout(PayloadLayout.of(added.contexts()), bus);
            Optional.ofNullable(layout)
                    .flatMap(own -> own.objectionTo(
                            added.contexts().layout(), added.terms().bytes()))
                    .ifPresent(why -> {
                        throw new IllegalStateException(subject + " is refused: " + why);
                    });
            byte[] bytes = encode(layout, added.terms().bytes());
            ChannelClass sentAs = publish(added, bytes, false, bus, notes);
            bus.own().remember(subject, bytes);
            return sentAs;
        }
        Directory.Entry known = bus.directory().lookUp(subject, this::isEnough).entry(subject);
        Optional<Terms> others = known.streams().stream()
                .map(StreamInfo::terms)
                .findFirst()
                .or(() -> bus.streams().stream()
                        .filter(row -> row.subject().equals(subject))
                        .map(row -> row.stream().terms())
                        .findFirst());
        PayloadLayout layout = layout(known.layout(), bus);
        byte[] bytes = encode(
                layout,
                others.filter(terms -> !(terms instanceof Terms.Bulk))
                        .map(Terms::bytes)
                        .orElse(layout == null ? 0 : layout.eventBytes()));
        requireReadable(known, layout, bytes.length);
        Terms terms = terms(bus, others, bytes.length);
        Contexts contexts = new Contexts(attributes, List.of()).withLayout(layout == null ? "" : layout.onTheWire());
        EndpointListener nobody = new EndpointListener() {};
        try (Sender sender = terms instanceof Terms.Periodic periodic
                ? bus.facade().produce(subject, periodic, contexts, 0, nobody)
                : bus.facade().announce(subject, terms, contexts, 1, nobody)) {
            return publish(sender, bytes, !known.subscribers().isEmpty(), bus, notes);
        }
    }

    /** The fields of a subject with no publisher come only with its subscribers' reports. */
    private boolean isEnough(Directory directory) {
        return directory.hasAllStreams()
                && (payload instanceof OperatorPayload.Bytes
                        || directory.entry(subject).layout().isPresent());
    }

    /** The master compares publishers only. A slip of the operator's must not cost a running application its subscription. */
    private void requireReadable(Directory.Entry known, @Nullable PayloadLayout layout, int size) {
        for (DirectoryPage.Subscribed subscriber : known.subscribers()) {
            PayloadLayout expected =
                    PayloadLayout.fromTheWire(subscriber.layout()).orElse(null);
            if (expected != null
                    && expected.objectionTo(layout == null ? "" : layout.onTheWire(), size)
                            .isPresent()) {
                throw new IllegalArgumentException("a subscriber of " + subject
                        + " could not read this; give NAME=VALUE for each of its fields, which are " + expected);
            }
        }
    }

    /** Returns null for raw bytes. */
    private @Nullable PayloadLayout layout(Optional<PayloadLayout> known, ManagedBus bus) throws InterruptedException {
        if (!(payload instanceof OperatorPayload.Values values)) {
            return null;
        }
        if (values.layout() == null && known.isEmpty()) {
            if (bus.directory().awaitBriefly().subjects().containsKey(CallSubjects.REPLIES + subject)) {
                throw new IllegalStateException(subject + " takes requests, which 'call' sends");
            }
            String near =
                    bus.directory().suggestion(subject, entry -> entry.layout().isPresent());
            throw new IllegalStateException("no publisher or subscriber of " + subject + " has told its fields"
                    + (near.isEmpty() ? "; give bytes in hex, or --fields" : near));
        }
        return values.layout() != null ? values.layout() : known.get();
    }

    private byte[] encode(@Nullable PayloadLayout layout, int size) {
        return payload instanceof OperatorPayload.Values values
                ? requireNonNull(layout).encode(values.byName(), size)
                : ((OperatorPayload.Bytes) payload).bytes().array();
    }

    private ChannelClass publish(
            Sender sender, byte[] bytes, boolean subscribed, ManagedBus bus, Consumer<String> notes)
            throws InterruptedException {
        EndpointStatus status = sender.awaitVerdict(PATIENCE);
        if (status.state() != EndpointStatus.State.READY) {
            throw new IllegalStateException(
                    status.state() == EndpointStatus.State.REFUSED
                            ? subject + " is refused: " + status.reason()
                            : "no master has answered");
        }
        // A periodic stream would repeat its value during the wait for the directory. Any other event goes first.
        long sentFirst = period == null ? 1 : 0;
        send(sender, bytes, sentFirst, bus);
        if (!subscribed) {
            whyUnheard(bus).ifPresent(notes);
        }
        send(sender, bytes, count - sentFirst, bus);
        return sender.terms().channelClass();
    }

    private Optional<String> whyUnheard(ManagedBus bus) throws InterruptedException {
        Directory directory = bus.directory()
                .lookUp(subject, read -> !read.entry(subject).subscribers().isEmpty());
        return directory.hasAllSubscribers()
                        && directory.entry(subject).subscribers().isEmpty()
                ? Optional.of("nobody subscribes to " + subject
                        + bus.directory()
                                .suggestion(
                                        subject, entry -> !entry.subscribers().isEmpty()))
                : Optional.empty();
    }

    private static void send(Sender sender, byte[] bytes, long events, ManagedBus bus) throws InterruptedException {
        for (long i = 0; i < events; i++) {
            send(sender, ByteBuffer.wrap(bytes), bus);
        }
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

    private Terms terms(ManagedBus bus, Optional<Terms> known, int size) {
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
