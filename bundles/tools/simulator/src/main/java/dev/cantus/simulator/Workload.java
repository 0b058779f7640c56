package dev.cantus.simulator;

import dev.cantus.api.Bulk;
import dev.cantus.api.EventChannels;
import dev.cantus.api.Fault;
import dev.cantus.api.FaultHandler;
import dev.cantus.api.Handle;
import dev.cantus.api.Periodic;
import dev.cantus.api.PeriodicPublisher;
import dev.cantus.api.Publisher;
import dev.cantus.api.RefusedException;
import dev.cantus.api.Soft;
import dev.cantus.api.Sporadic;
import dev.cantus.api.SporadicPublisher;
import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.network.ChannelSpec;
import dev.cantus.network.Traffic;
import dev.cantus.node.spi.NodeFacade;
import dev.cantus.node.spi.Sender;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.Answer;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.Terms;
import dev.cantus.simulator.time.Timer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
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
    private final Map<String, Source> sources = new HashMap<>();
    private final List<CompletableFuture<Answer>> changes = new ArrayList<>();
    private @Nullable String steady;
    private BiConsumer<String, String> onRefused = (subject, reason) -> {};
    private boolean underPlan;
    private @Nullable NodeFacade facade;

    public Workload(EventChannels channels, Timer timer, long seed) {
        this.channels = channels;
        this.timer = timer;
        this.random = new Random(seed);
    }

    /** Starts the admitted streams that a compiled network has for this node. */
    public void publish(CompiledNetwork compiled, String node) {
        adaptTo(compiled);
        compiled.admitted(node)
                .forEach(channel -> publish(channel, compiled.bus().timing()));
    }

    /** Under a plan, phases are left to it, and the events that start a chain come at their minimum interval. */
    void adaptTo(CompiledNetwork compiled) {
        underPlan = compiled.plan().isPresent();
        steady = compiled.network().chain().start();
    }

    /** Lets it change a phase or a priority while the stream runs, which the protocol can and the API cannot. */
    void changeThrough(NodeFacade node) {
        facade = node;
    }

    /** Starts a channel's traffic. */
    Publisher publish(ChannelSpec channel, BitTiming timing) {
        Source source = new Source(channel, channel.terms(timing));
        sources.put(channel.subject(), source);
        return source.publisher;
    }

    /**
     * Gives a channel new attributes: while it runs if they are a hard stream's times, and otherwise by starting anew.
     */
    CompletableFuture<Void> change(ChannelSpec channel, BitTiming timing) {
        Source source = sources.get(channel.subject());
        Terms terms = channel.terms(timing);
        if (source != null
                && source.terms.bytes() == terms.bytes()
                && source.channel.extras().contexts().equals(channel.extras().contexts())
                && source.publisher.state() == Handle.State.READY) {
            if (terms instanceof Terms.Periodic now
                    && source.terms instanceof Terms.Periodic was
                    && now.phaseNs() == was.phaseNs()
                    && now.priority() == was.priority()) {
                return ((PeriodicPublisher) source.publisher)
                        .change(Duration.ofNanos(now.periodNs()), Duration.ofNanos(now.deadlineNs()));
            }
            if (terms instanceof Terms.Periodic
                    && source.terms instanceof Terms.Periodic
                    && facade != null
                    && !underPlan) {
                return announceAgain(facade, source, terms);
            }
            if (terms instanceof Terms.Sporadic now) {
                return ((SporadicPublisher) source.publisher)
                        .change(Duration.ofNanos(now.minIntervalNs()), Duration.ofNanos(now.deadlineNs()))
                        .thenRun(() -> source.terms = now);
            }
        }
        if (source == null) {
            return publish(channel, timing).ready();
        }
        source.publisher.close();
        return publish(channel, timing).ready().whenComplete((nothing, failure) -> {
            if (failure instanceof RefusedException) {
                publish(source.channel, timing);
            }
        });
    }

    /** Tells a listener of each subject whose announcement is refused, and why. */
    void onRefused(BiConsumer<String, String> listener) {
        onRefused = listener;
    }

    private FaultHandler refusals(ChannelSpec channel) {
        return fault -> {
            if (fault instanceof Fault.Refused refused) {
                onRefused.accept(channel.subject(), refused.reason());
            }
        };
    }

    /** Its node has crashed. */
    void cancelChanges() {
        List.copyOf(changes).forEach(change -> change.cancel(false));
    }

    private CompletableFuture<Void> announceAgain(NodeFacade node, Source source, Terms terms) {
        Sender sender = node.endpoints().stream()
                .filter(endpoint ->
                        endpoint instanceof Sender && endpoint.subject().equals(source.channel.subject()))
                .map(Sender.class::cast)
                .findFirst()
                .orElseThrow();
        CompletableFuture<Answer> change = sender.change(terms);
        changes.removeIf(CompletableFuture::isDone);
        changes.add(change);
        return change.thenAccept(answer -> {
            if (answer instanceof Answer.Refused refused) {
                throw new CompletionException(new RefusedException(refused.reason()));
            }
            source.terms = terms;
        });
    }

    /** Offers more bulk traffic than any bus can carry. */
    public void flood() {
        Bulk terms =
                Bulk.upTo(FLOOD.terms().bytes()).priority(Terms.Bulk.LOWEST).queue(FLOOD_QUEUE);
        Publisher publisher = channels.nonRealTime(FLOOD.subject()).announce(terms, COUNTED_ELSEWHERE);
        byte[] payload = payload(terms.bytes());
        repeat(publisher, () -> FLOOD_GAP_NS, () -> {
            while (publisher.publish(payload).taken()) {}
        });
    }

    /** One publisher and its traffic. */
    private final class Source {
        final ChannelSpec channel;
        final Publisher publisher;
        volatile Terms terms;

        Source(ChannelSpec channel, Terms asked) {
            this.channel = channel;
            terms = asked;
            int bytes = asked.bytes();
            if (channel.traffic() instanceof Traffic.Periodic traffic) {
                PeriodicPublisher periodic = channels.hardRealTime(channel.subject())
                        .announce(
                                withContexts(
                                        periodic(traffic, channel.extras().contexts())
                                                .bytes(bytes),
                                        Periodic::attribute,
                                        Periodic::allowing),
                                refusals(channel));
                periodic.publish(payload(bytes));
                periodic.onRelease(() -> periodic.publish(payload(bytes)));
                publisher = periodic;
            } else if (channel.traffic() instanceof Traffic.Sporadic traffic) {
                Sporadic sporadic = Sporadic.atMostEvery(traffic.minInterval())
                        .bytes(bytes)
                        .deadline(Objects.requireNonNullElse(traffic.deadline(), traffic.minInterval()));
                Publisher alarm = channels.hardRealTime(channel.subject())
                        .announce(withContexts(sporadic, Sporadic::attribute, Sporadic::allowing), refusals(channel));
                repeat(alarm, this::sporadicGapNs, () -> alarm.publish(payload(bytes)));
                publisher = alarm;
            } else if (channel.traffic() instanceof Traffic.Soft traffic) {
                Soft soft = withAttributes(Soft.within(traffic.deadline()).bytes(bytes), Soft::attribute);
                publisher = channels.softRealTime(channel.subject())
                        .announce(traffic.expiry() == null ? soft : soft.expiry(traffic.expiry()), refusals(channel));
                atRandom(publisher, traffic.every(), bytes);
            } else {
                publisher = channels.nonRealTime(channel.subject())
                        .announce(withAttributes(Bulk.upTo(bytes), Bulk::attribute), refusals(channel));
                atRandom(publisher, ((Traffic.Bulk) channel.traffic()).every(), bytes);
            }
        }

        /**
         * Every other gap is the shortest that is allowed, which is what tests the analysis. A shaft turns steadily.
         */
        private long sporadicGapNs() {
            long leastNs = ((Terms.Sporadic) terms).minIntervalNs();
            return leastNs + (channel.subject().equals(steady) || random.nextBoolean() ? 0 : gapNs(leastNs));
        }

        private <T> T withContexts(T bare, Attributed<T> attribute, BiFunction<T, Map<String, String>, T> allowing) {
            T all = withAttributes(bare, attribute);
            for (Map<String, String> choice : channel.extras().contexts().choices()) {
                all = allowing.apply(all, choice);
            }
            return all;
        }

        private <T> T withAttributes(T bare, Attributed<T> attribute) {
            T all = bare;
            for (Map.Entry<String, String> pair :
                    channel.extras().contexts().channel().entrySet()) {
                all = attribute.with(all, pair.getKey(), pair.getValue());
            }
            String layout = channel.extras().contexts().layout();
            return layout.isEmpty() ? all : attribute.with(all, Contexts.LAYOUT, layout);
        }
    }

    @FunctionalInterface
    private interface Attributed<T> {
        T with(T terms, String name, String value);
    }

    private Periodic periodic(Traffic.Periodic traffic, Contexts contexts) {
        Periodic terms = Periodic.every(traffic.period());
        terms = contexts.after().isEmpty() ? terms : terms.after(contexts.after());
        terms = contexts.stallToleranceNs() == 0
                ? terms
                : terms.stallTolerance(Duration.ofNanos(contexts.stallToleranceNs()));
        terms = traffic.deadline() == null ? terms : terms.deadline(traffic.deadline());
        terms = traffic.phase() == null || underPlan ? terms : terms.phase(traffic.phase());
        return traffic.priority() == null ? terms : terms.priority(traffic.priority());
    }

    private void atRandom(Publisher publisher, @Nullable Duration meanGap, int bytes) {
        if (meanGap != null) {
            // A large payload is made once, since a full queue may turn most of its events away.
            byte[] large = bytes > CanFrame.FD_BYTES ? payload(bytes) : null;
            repeat(
                    publisher,
                    () -> gapNs(meanGap.toNanos()),
                    () -> publisher.publish(large != null ? large : payload(bytes)));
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
    private long gapNs(long meanNs) {
        return 1 + (long) (-Math.log(1 - random.nextDouble()) * (double) meanNs);
    }

    private byte[] payload(int bytes) {
        byte[] payload = new byte[bytes];
        random.nextBytes(payload);
        return payload;
    }
}
