package dev.cantus.simulator;

import dev.cantus.api.Bulk;
import dev.cantus.api.EventChannels;
import dev.cantus.api.FaultHandler;
import dev.cantus.api.Handle;
import dev.cantus.api.Periodic;
import dev.cantus.api.PeriodicPublisher;
import dev.cantus.api.Publisher;
import dev.cantus.api.Soft;
import dev.cantus.api.Sporadic;
import dev.cantus.can.CanFrame;
import dev.cantus.network.ChannelSpec;
import dev.cantus.network.Traffic;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.Terms;
import dev.cantus.simulator.time.Timer;
import java.time.Duration;
import java.util.Random;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** The made-up applications of one node. They use the API alone, as real ones do. */
public final class Workload {
    /** The stream of {@code --flood}, which every node publishes. */
    static final Announcement FLOOD = new Announcement("cantus/flood", new Terms.Bulk(512, Terms.Bulk.LOWEST));

    private static final long FLOOD_GAP_NS = 5_000_000;
    private static final int FLOOD_QUEUE = 32;
    private static final FaultHandler COUNTED_ELSEWHERE = fault -> {};

    private final EventChannels channels;
    private final Timer timer;
    private final Random random;

    public Workload(EventChannels channels, Timer timer, long seed) {
        this.channels = channels;
        this.timer = timer;
        this.random = new Random(seed);
    }

    /** Starts the admitted streams that a blueprint has for this node. */
    public void publish(Blueprint blueprint, String node) {
        blueprint.streams().stream()
                .filter(stream -> stream.wish().node().equals(node)
                        && blueprint.refusal(stream).isEmpty())
                .forEach(stream -> publish(
                        stream.channel(), stream.wish().announcement().terms().bytes()));
    }

    /** Offers more bulk traffic than any bus can carry. */
    void flood() {
        Bulk terms =
                Bulk.upTo(FLOOD.terms().bytes()).priority(Terms.Bulk.LOWEST).queue(FLOOD_QUEUE);
        Publisher publisher = channels.nonRealTime(FLOOD.subject()).announce(terms, COUNTED_ELSEWHERE);
        byte[] payload = payload(terms.bytes());
        repeat(publisher, () -> FLOOD_GAP_NS, () -> {
            while (publisher.publish(payload).taken()) {}
        });
    }

    private void publish(ChannelSpec channel, int bytes) {
        if (channel.traffic() instanceof Traffic.Periodic traffic) {
            PeriodicPublisher publisher = channels.hardRealTime(channel.subject())
                    .announce(periodic(traffic).bytes(bytes), COUNTED_ELSEWHERE);
            publisher.publish(payload(bytes));
            publisher.onRelease(() -> publisher.publish(payload(bytes)));
        } else if (channel.traffic() instanceof Traffic.Sporadic traffic) {
            Sporadic terms = Sporadic.atMostEvery(traffic.minInterval()).bytes(bytes);
            terms = traffic.deadline() == null ? terms : terms.deadline(traffic.deadline());
            Publisher publisher = channels.hardRealTime(channel.subject()).announce(terms, COUNTED_ELSEWHERE);
            // Every other gap is the shortest that is allowed, which is what tests the analysis.
            repeat(
                    publisher,
                    () -> traffic.minInterval().toNanos() + (random.nextBoolean() ? 0 : gapNs(traffic.minInterval())),
                    () -> publisher.publish(payload(bytes)));
        } else if (channel.traffic() instanceof Traffic.Soft traffic) {
            Soft terms = Soft.within(traffic.deadline()).bytes(bytes);
            terms = traffic.expiry() == null ? terms : terms.expiry(traffic.expiry());
            atRandom(
                    channels.softRealTime(channel.subject()).announce(terms, COUNTED_ELSEWHERE),
                    traffic.every(),
                    bytes);
        } else {
            atRandom(
                    channels.nonRealTime(channel.subject()).announce(Bulk.upTo(bytes), COUNTED_ELSEWHERE),
                    ((Traffic.Bulk) channel.traffic()).every(),
                    bytes);
        }
    }

    private static Periodic periodic(Traffic.Periodic traffic) {
        Periodic terms = Periodic.every(traffic.period());
        terms = traffic.deadline() == null ? terms : terms.deadline(traffic.deadline());
        terms = traffic.phase() == null ? terms : terms.phase(traffic.phase());
        return traffic.priority() == null ? terms : terms.priority(traffic.priority());
    }

    private void atRandom(Publisher publisher, @Nullable Duration meanGap, int bytes) {
        if (meanGap != null) {
            // A large payload is made once, since a full queue may turn most of its events away.
            byte[] large = bytes > CanFrame.FD_BYTES ? payload(bytes) : null;
            repeat(publisher, () -> gapNs(meanGap), () -> publisher.publish(large != null ? large : payload(bytes)));
        }
    }

    /** Runs an action as soon as the publisher is ready, and then after each gap until it is closed. */
    private void repeat(Publisher publisher, LongSupplier gapNs, Runnable action) {
        var unused = publisher.ready().thenRun(new Runnable() {
            @Override
            public void run() {
                if (publisher.state() != Handle.State.CLOSED) {
                    action.run();
                    timer.after(gapNs.getAsLong(), this);
                }
            }
        });
    }

    /** Events that come independently of each other have exponential gaps. */
    private long gapNs(Duration mean) {
        return 1 + (long) (-Math.log(1 - random.nextDouble()) * (double) mean.toNanos());
    }

    private byte[] payload(int bytes) {
        byte[] payload = new byte[bytes];
        random.nextBytes(payload);
        return payload;
    }
}
