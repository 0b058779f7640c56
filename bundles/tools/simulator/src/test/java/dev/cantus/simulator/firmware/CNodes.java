package dev.cantus.simulator.firmware;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanController;
import dev.cantus.network.ChannelSpec;
import dev.cantus.network.Network;
import dev.cantus.network.Traffic;
import dev.cantus.node.spi.BusEvent;
import dev.cantus.node.spi.EndpointListener;
import dev.cantus.node.spi.EndpointStatus;
import dev.cantus.node.spi.Loss;
import dev.cantus.protocol.Answer;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.Terms;
import dev.cantus.simulator.CompiledNetwork;
import dev.cantus.simulator.ExternalNode;
import dev.cantus.simulator.Simulation;
import dev.cantus.support.text.Units;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Runs about half of a network's slaves on the C library, each with one mailbox or three. Beside its own channels, each subscribes to
 * a periodic stream of another node, and publishes bulk events. It notes what they do wrong that the observer cannot see.
 */
final class CNodes implements ExternalNode.Factory {
    private static final Terms.Bulk BULK = new Terms.Bulk(40, Terms.Bulk.NORMAL);
    private static final Terms.Bulk FLOOD = new Terms.Bulk(512, Terms.Bulk.LOWEST);
    private static final int BULK_GAP_CYCLES = 60;

    /** After any of these, a deadline may be missed. */
    private static final Pattern BEYOND_THE_HYPOTHESIS =
            Pattern.compile("stalled|power was cut|stray|firmware|burst|doubled|miss a trigger");

    final List<String> faults = new ArrayList<>();
    final Map<String, Long> counts = new TreeMap<>();
    private final Random random;
    private final boolean minimal;
    private final Set<String> names = new TreeSet<>();
    private final Map<String, Observed> observed = new HashMap<>();
    private final List<Microcontroller> started = new ArrayList<>();

    /** What the observer has made of a subject. */
    private static final class Observed implements EndpointListener {
        final Simulation simulation;
        final Deque<String> payloads = new ArrayDeque<>();
        long lastEventNs = Long.MIN_VALUE / 2;
        long lastLossNs = Long.MIN_VALUE / 2;

        Observed(Simulation simulation) {
            this.simulation = simulation;
        }

        @Override
        public void onMessage(BusEvent message) {
            lastEventNs = simulation.network().nowNs();
            payloads.add(HexFormat.of().formatHex(message.copyPayload()));
            if (payloads.size() > 8) {
                payloads.remove();
            }
        }

        @Override
        public void onLoss(Loss loss, int publisher, long count) {
            lastLossNs = simulation.network().nowNs();
        }
    }

    /** With {@code minimal}, nodes that need no more run the minimal library. */
    CNodes(long seed, boolean minimal) {
        this.random = new Random(new SplittableRandom(seed).nextLong());
        this.minimal = minimal;
    }

    @Override
    public Network equip(Network network) {
        names.clear();
        List<String> slaves = network.nodes().stream()
                .filter(node -> !network.masters().contains(node))
                .toList();
        Map<String, CanController> controllers = new HashMap<>(network.controllers());
        for (String node : slaves) {
            if (names.isEmpty() || random.nextBoolean()) {
                long latencyNs = Math.min(
                        network.bus().hostLatency().toNanos(),
                        List.of(10_000, 50_000, 200_000).get(random.nextInt(3)));
                names.add(node);
                controllers.put(node, new CanController(latencyNs, random.nextBoolean() ? 1 : 3, latencyNs));
            }
        }
        return new Network(
                network.source(),
                network.bus(),
                network.nodes(),
                network.masters(),
                network.channels(),
                network.scenario(),
                network.warnings(),
                network.devices(),
                network.chain(),
                controllers);
    }

    @Override
    public boolean runs(String node) {
        return names.contains(node);
    }

    @Override
    public ExternalNode start(Simulation simulation, String node, List<ChannelSpec> channels, boolean flood) {
        return new Running(simulation, node, channels, flood);
    }

    /** Gives back the memory of all nodes. */
    void close() {
        started.forEach(Microcontroller::crash);
    }

    private void count(String what) {
        counts.merge(what, 1L, Long::sum);
    }

    private final class Running implements ExternalNode {
        private final Simulation simulation;
        private final String name;
        private final List<StreamSpec> streams = new ArrayList<>();
        private final Set<String> haveSent = new HashSet<>();
        private final Microcontroller device;
        private final long cycleNs;
        private int missedBefore;

        Running(Simulation simulation, String name, List<ChannelSpec> channels, boolean flood) {
            this.simulation = simulation;
            this.name = name;
            CompiledNetwork compiled = simulation.compiled();
            BitTiming timing = compiled.bus().timing();
            cycleNs = compiled.bus().cycleNs();
            boolean small = minimal
                    && !flood
                    && !timing.fd()
                    && !compiled.bus().abortable()
                    && channels.stream()
                            .allMatch(channel -> channel.traffic() instanceof Traffic.Periodic
                                    || channel.traffic() instanceof Traffic.Soft);
            channels.forEach(channel -> streams.add(StreamSpec.publisher(channel.subject(), channel.terms(timing))));
            if (!small) {
                streams.add(
                        flood
                                ? StreamSpec.publisher("cantus/flood", FLOOD)
                                : StreamSpec.publisher("bulk/" + name, BULK));
            }
            List<ChannelSpec> others = compiled.network().channels().stream()
                    .filter(channel -> channel.traffic() instanceof Traffic.Periodic
                            && !channel.publishers().contains(name))
                    .toList();
            if (!others.isEmpty()) {
                ChannelSpec input = others.get(random.nextInt(others.size()));
                streams.add(StreamSpec.subscriber(input.subject(), input.terms(timing)));
                observed.computeIfAbsent(input.subject(), subject -> {
                    Observed listener = new Observed(simulation);
                    simulation.watching().subscribe(subject, null, false, listener);
                    return listener;
                });
            }
            CanController controller = compiled.network().controllerOf(name);
            device = new Microcontroller(
                    simulation.network(), name, Harness.load(small), controller, streams, random.nextLong());
            started.add(device);
            count(small ? "minimal nodes" : "whole nodes");
            count(controller.frames() == 1 ? "one mailbox" : "three mailboxes");
            device.onCall(this::onCall);
            device.onSent(this::onSent);
            for (int i = 0; i < streams.size(); i++) {
                if (!streams.get(i).subscribes()) {
                    publishFromNowOn(i, flood);
                }
            }
        }

        @Override
        public Optional<EndpointStatus.State> state(String subject) {
            return indexOf(subject).stream()
                    .mapToObj(stream -> EndpointStatus.State.valueOf(
                            device.node.state(stream).name()))
                    .findFirst();
        }

        @Override
        public boolean hasRun(String subject) {
            return streams.get(indexOf(subject).orElseThrow()).terms() instanceof Terms.Periodic
                    ? haveSent.contains(subject)
                    : state(subject).equals(Optional.of(EndpointStatus.State.READY));
        }

        @Override
        public boolean waits() {
            return IntStream.range(0, streams.size())
                    .anyMatch(stream -> device.node.state(stream) == CNode.State.WAITING);
        }

        /** A microcontroller's terms are constant, so an operator changes them. */
        @Override
        public void change(ChannelSpec wanted) {
            Terms terms = wanted.terms(simulation.compiled().bus().timing());
            Request.Target target = new Request.Target(wanted.subject(), name, 0);
            var unused = simulation
                    .watching()
                    .ask(
                            terms instanceof Terms.Periodic periodic
                                    ? new Request.Change(target, periodic.periodNs(), periodic.deadlineNs())
                                    : new Request.Change(
                                            target,
                                            ((Terms.Sporadic) terms).minIntervalNs(),
                                            ((Terms.Sporadic) terms).deadlineNs()))
                    .thenAccept(
                            answer -> count(answer instanceof Answer.Granted ? "changes granted" : "changes refused"));
        }

        @Override
        public void stall(Duration time) {
            device.stall(time);
        }

        @Override
        public void crash() {
            device.crash();
        }

        private OptionalInt indexOf(String subject) {
            return IntStream.range(0, streams.size())
                    .filter(stream -> streams.get(stream).subject().equals(subject)
                            && !streams.get(stream).subscribes())
                    .findFirst();
        }

        /** A sporadic stream is tried four times in its interval, so that most events keep just that. */
        private void publishFromNowOn(int stream, boolean flood) {
            Terms terms = streams.get(stream).terms();
            if (device.isUp() && !device.isStalled()) {
                device.publish(stream, payload(terms.bytes()));
                int missed = device.node.losses(CNode.Loss.MISSED);
                if (missed > missedBefore && simulation.hasStartedUp()) {
                    blame(name + " has counted a missed deadline");
                }
                missedBefore = missed;
            }
            long gapNs = terms instanceof Terms.Sporadic sporadic
                    ? sporadic.minIntervalNs() / 4 + 1000
                    : terms instanceof Terms.Bulk
                            ? (flood
                                            ? 1
                                            : BULK_GAP_CYCLES
                                                    * simulation
                                                            .compiled()
                                                            .nodes()
                                                            .size())
                                    * cycleNs
                            : simulation.compiled().network().channels().stream()
                                    .filter(channel -> channel.subject()
                                            .equals(streams.get(stream).subject()))
                                    .flatMap(channel -> Stream.ofNullable(
                                            channel.traffic() instanceof Traffic.Soft soft ? soft.every() : null))
                                    .mapToLong(Duration::toNanos)
                                    .findFirst()
                                    .orElse(0);
            if (device.isUp() && gapNs > 0) {
                simulation.network().after(gapNs, () -> publishFromNowOn(stream, flood));
            }
        }

        private void onSent(int id) {
            int priority = Identifier.priority(id);
            count(
                    Priority.isSupport(priority)
                            ? "supported frames"
                            : Priority.isPeriodic(priority)
                                    ? "periodic frames"
                                    : Priority.isSporadic(priority)
                                            ? "sporadic frames"
                                            : Priority.isControl(priority)
                                                    ? "control frames"
                                                    : priority < Priority.FIRST_BULK ? "soft frames" : "bulk frames");
            if (Priority.isPeriodic(priority)
                    && streams.stream()
                            .anyMatch(spec -> spec.terms() instanceof Terms.Periodic
                                    && !spec.subscribes()
                                    && !haveSent.contains(spec.subject()))) {
                simulation.grants().roster().streams().stream()
                        .filter(entry -> Identifier.of(
                                        priority,
                                        entry.stream().node(),
                                        entry.stream().tag())
                                == id)
                        .forEach(entry -> haveSent.add(entry.asked().subject()));
            }
        }

        private void onCall(CNode.Call call) {
            StreamSpec spec = streams.get(call.stream());
            Observed seen = observed.get(spec.subject());
            long nowNs = simulation.network().nowNs();
            switch (call.kind()) {
                case RELEASE ->
                    device.publish(call.stream(), payload(spec.terms().bytes()));
                case DATA, STALE_DATA -> {
                    count("events delivered");
                    boolean observerHasBegun = !seen.payloads.isEmpty();
                    simulation.network().after(cycleNs, () -> {
                        if (observerHasBegun
                                && seen.lastEventNs > nowNs - cycleNs / 2
                                && !seen.payloads.contains(call.payload())) {
                            blame(name + " was given an event of " + spec.subject() + " that the observer was not");
                        }
                    });
                }
                case MISSING ->
                    simulation.network().after(cycleNs / 2, () -> {
                        if (seen.lastEventNs > nowNs - cycleNs / 2 && seen.lastLossNs < nowNs - cycleNs / 2) {
                            blame(name + " missed an event of " + spec.subject() + " that the observer got");
                        }
                    });
                default -> {}
            }
        }

        private void blame(String fault) {
            if (simulation.events().stream().noneMatch(BEYOND_THE_HYPOTHESIS.asPredicate())) {
                faults.add("At " + Units.time(simulation.network().nowNs()) + ", " + fault);
            }
        }

        private byte[] payload(int size) {
            byte[] payload = new byte[size];
            random.nextBytes(payload);
            return payload;
        }
    }
}
