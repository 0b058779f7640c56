package dev.cantus.simulator.campaign;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanListener;
import dev.cantus.can.CanPort;
import dev.cantus.node.spi.BusEvent;
import dev.cantus.node.spi.Endpoint;
import dev.cantus.node.spi.EndpointListener;
import dev.cantus.node.spi.EndpointStatus;
import dev.cantus.node.spi.NodeFacade;
import dev.cantus.node.spi.Sender;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Progress;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.control.ControlCodec;
import dev.cantus.protocol.control.ControlTag;
import dev.cantus.protocol.control.Lease;
import dev.cantus.protocol.control.Segments;
import dev.cantus.protocol.trigger.Trigger;
import dev.cantus.simulator.time.Host;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntConsumer;
import java.util.stream.Stream;

/**
 * A node with one bug, and no guardian to hide it. The node itself is a sound one. The bug's frames go out under its
 * number from a controller beside it, right after the trigger.
 */
final class FaultyFirmware implements MasterTrial.Episode {
    private enum Bug {
        MALFORMED_REQUEST,
        GARBAGE_HELLOS,
        UNTRIGGERED_FRAMES,
        SPORADIC_FLOOD,
        WRONG_LENGTH,
        DUPLICATE_NAME,
        ANNOUNCE_LOOP;

        String label() {
            return name().toLowerCase(Locale.ROOT).replace('_', ' ');
        }
    }

    private static final String NAME = "firmware";
    private static final String SUBJECT = "firmware/value";
    private static final byte BAD = (byte) 0xBB;
    private static final int BAD_FRAMES = 140;
    private static final int PERIOD_CYCLES = 50;
    private static final long SECOND_NS = 1_000_000_000L;

    private static final CanListener DISCARD = new CanListener() {
        @Override
        public void onFrame(CanFrame frame, long endNs) {}

        @Override
        public void onSent(CanFrame frame, int token, long endNs) {}

        @Override
        public void onDropped(int token) {}

        @Override
        public void onOverrun(int frames) {}
    };

    private final MasterTrial trial;
    private final BusParameters bus;
    private final CanFrame frame = new CanFrame();
    private final Segments notices = new Segments();
    private int number;
    private int badDelivered;
    private int refusals;

    FaultyFirmware(MasterTrial trial) {
        this.trial = trial;
        this.bus = trial.compiled.bus();
    }

    @Override
    public void play() {
        Bug bug = trial.draw.oneOf(List.of(Bug.values()));
        // After an outage, subscribers allow for piled-up events for as long again as it lasted.
        trial.runCycles(trial.beyond && bug == Bug.SPORADIC_FLOOD ? 2 * MasterTrial.STORMY_CYCLES : 0);
        Host host = trial.network.start(NAME);
        long intervalNs = Math.max(PERIOD_CYCLES * bus.cycleNs(), SECOND_NS / 10);
        EndpointListener deaf = new EndpointListener() {};
        Sender sender = switch (bug) {
            case SPORADIC_FLOOD ->
                host.facade().announce(SUBJECT, new Terms.Sporadic(1, intervalNs, intervalNs), Contexts.NONE, 1, deaf);
            case UNTRIGGERED_FRAMES ->
                host.facade()
                        .produce(
                                SUBJECT,
                                new Terms.Periodic(1, intervalNs, intervalNs, Terms.Periodic.OPEN_PHASE, 0),
                                Contexts.NONE,
                                0,
                                deaf);
            default ->
                host.facade()
                        .announce(SUBJECT, new Terms.Soft(1, intervalNs, Terms.Soft.NO_EXPIRY), Contexts.NONE, 1, deaf);
        };
        awaitAnswer(sender);
        StreamInfo stream = sender.status().stream();
        if (stream != null) {
            number = stream.node();
            sender.send(ByteBuffer.allocate(1), Map.of());
            awaitAnswer(trial.checker.facade().subscribe(SUBJECT, null, true, new EndpointListener() {
                @Override
                public void onMessage(BusEvent event) {
                    badDelivered += event.copyPayload()[0] == BAD ? 1 : 0;
                }
            }));
            trial.deal("firmware bugs", NAME + " showed its bug: " + bug.label());
            trial.reach(
                    "firmware with " + (bug.label().endsWith("s") ? "" : bug == Bug.ANNOUNCE_LOOP ? "an " : "a ")
                            + bug.label(),
                    true);
            trial.hold(
                    Invariant.BUGS_CONTAINED,
                    Optional.of(bug.label()).filter(label -> !isContained(bug, host, stream, intervalNs)));
        }
        sender.close();
    }

    private boolean isContained(Bug bug, Host host, StreamInfo stream, long intervalNs) {
        return switch (bug) {
            case MALFORMED_REQUEST -> isMalformedRequestRefused();
            case GARBAGE_HELLOS -> areGarbageHellosContained();
            case UNTRIGGERED_FRAMES -> sendBad(Priority.FRESH, stream, 1) && badDelivered < BAD_FRAMES / 4;
            case SPORADIC_FLOOD ->
                sendBad(Priority.sporadic(intervalNs), stream, 1)
                        && badDelivered <= 3 + (2L * BAD_FRAMES * bus.cycleNs() + SECOND_NS) / intervalNs;
            case WRONG_LENGTH -> sendBad(Priority.FIRST_SOFT, stream, 0) && badDelivered == 0;
            case DUPLICATE_NAME -> isDuplicateNoticed(host);
            case ANNOUNCE_LOOP -> areOthersServedBesideALoop(host);
        };
    }

    /** As a node does, it repeats the request until it is answered. */
    private boolean isMalformedRequestRefused() {
        trial.simulation.tap((seen, endNs) -> {
            boolean segment = seen.extended()
                    && Identifier.priority(seen.id()) == Priority.MASTER
                    && ControlTag.isSegment(Identifier.tag(seen.id()));
            if (segment
                    && notices.read(seen) == Progress.COMPLETE
                    && ControlCodec.decodeNotice(notices.message()) instanceof Notice.Refused refused
                    && refused.node() == number
                    && refused.requestId() == 99) {
                refusals++;
            }
        });
        send(1, i -> Segments.write(bus, Priority.REQUEST, number, i, new byte[] {3, 99, 40}, 0, frame));
        return trial.await(() -> refusals > 0, trial.times.answerNs())
                && trial.happened(NAME + " (node " + number + ") sends malformed")
                        .isPresent();
    }

    private boolean areGarbageHellosContained() {
        int before = trial.simulation.masters().overview().roster().nodes().size();
        send(
                BAD_FRAMES,
                i -> Segments.write(
                        bus,
                        Priority.REQUEST,
                        number,
                        i,
                        ControlCodec.encode(i % 128, new Request.Hello("x" + i, false)),
                        0,
                        frame));
        return trial.simulation.masters().overview().roster().nodes().size() <= before + 1
                && trial.happened(NAME + " (node " + number + ") says hello under")
                        .isPresent();
    }

    private boolean isDuplicateNoticed(Host first) {
        Host second = trial.network.start(NAME);
        boolean noticed = trial.await(
                () -> Stream.of(first, second).allMatch(host -> isWarned(host, "shares its number")),
                2 * SECOND_NS + 4 * trial.times.answerNs() + 2 * Lease.renewalCycles(bus) * bus.cycleNs());
        second.crash();
        return noticed;
    }

    private boolean areOthersServedBesideALoop(Host host) {
        AtomicBoolean looping = new AtomicBoolean(true);
        loop(host.facade(), looping, 0);
        trial.runCycles(PERIOD_CYCLES);
        Endpoint other = trial.checker.facade().subscribe("another/subject", null, false, new EndpointListener() {});
        boolean served =
                trial.await(() -> other.status().state() == EndpointStatus.State.READY, trial.times.answerNs());
        looping.set(false);
        return served;
    }

    private void loop(NodeFacade node, AtomicBoolean looping, int round) {
        Terms terms = new Terms.Soft(1, (1 + round % 2) * SECOND_NS, Terms.Soft.NO_EXPIRY);
        var unused = node.ask(new Request.Announce(new Announcement("firmware/loop", terms)))
                .thenRun(() -> {
                    if (looping.get()) {
                        loop(node, looping, round + 1);
                    }
                });
    }

    /** Returns whether the subscriber names the node. */
    private boolean sendBad(int priority, StreamInfo stream, int length) {
        send(
                BAD_FRAMES,
                i -> bus.reset(frame, Identifier.of(priority, number, stream.tag()), length)
                        .data()[0] = BAD);
        return isWarned(trial.checker, "drops frames of node " + number + ", which sends " + SUBJECT);
    }

    /** Sends a frame in every second cycle, which leaves the others some control budget. */
    private void send(int frames, IntConsumer write) {
        CanPort port = trial.network.bus().open(() -> {});
        int[] triggers = {0};
        trial.simulation.tap((seen, endNs) -> {
            if (triggers[0] < 2 * frames
                    && seen.extended()
                    && Identifier.priority(seen.id()) == Priority.TRIGGER
                    && Trigger.isLastPage(seen)
                    && triggers[0]++ % 2 == 0) {
                int index = triggers[0] / 2;
                trial.network.after(0, () -> {
                    port.poll(DISCARD, trial.network.nowNs());
                    write.accept(index);
                    port.offer(frame, index, trial.network.nowNs());
                });
            }
        });
        trial.await(() -> triggers[0] == 2 * frames, 4L * frames * bus.cycleNs() + SECOND_NS);
        trial.runCycles(2);
        port.close();
    }

    private void awaitAnswer(Endpoint endpoint) {
        trial.hold(
                Invariant.ANSWERED_IN_TIME,
                Optional.of("a new node has had no answer for " + endpoint.subject())
                        .filter(text -> !trial.await(
                                () -> endpoint.status().state() != EndpointStatus.State.WAITING,
                                3 * trial.times.answerNs())));
    }

    private static boolean isWarned(Host host, String text) {
        return host.facade().health().warnings().stream().anyMatch(warning -> warning.contains(text));
    }
}
