package dev.cantus.node.binding;

import dev.cantus.can.CanFrame;
import dev.cantus.node.cycle.ControlBudget;
import dev.cantus.node.cycle.NodeState;
import dev.cantus.node.cycle.TriggerClock;
import dev.cantus.node.delivery.CommandQueue;
import dev.cantus.node.delivery.DeliveryQueue;
import dev.cantus.node.delivery.Quota;
import dev.cantus.node.spi.FrameSource;
import dev.cantus.node.spi.Node;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.Answer;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.HeldStream;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.control.ControlCodec;
import dev.cantus.protocol.control.ControlWord;
import dev.cantus.protocol.control.Segments;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Sends a node's requests to the master, one at a time and in order, and repeats each until it is answered. */
public final class RequestQueue extends FrameSource {
    /** The wait for an answer: at least this many cycles, and at least this long, since an admission takes time. */
    private static final int PATIENCE_CYCLES = 128;

    private static final long PATIENCE_NS = 1_000_000_000L;
    /** On a busy bus the answer may be waiting too, so busy cycles do not count, up to so many. */
    private static final int MAX_BUSY_CYCLES = 896;

    private static final int MAX_DESCRIBED = Identifier.NODES * Announcement.MAX_ORDINALS;
    private static final int MAX_AWAITED = 256;
    private static final byte[] NOTHING = {};

    private final NodeState node;
    private final FrameSource.Sink ams;
    private final ControlBudget budget;
    private final CommandQueue commands;
    private final DeliveryQueue deliveries;
    private final Quota awaitedQuota = new Quota(MAX_AWAITED);
    private final Deque<PendingRequest> waiting = new ArrayDeque<>();
    private final Deque<StreamInfo> justDescribed = new ArrayDeque<>();
    private @Nullable PendingRequest current;
    private int requestId;
    private byte[] message = NOTHING;
    private int segments;
    private int segmentsSent;
    private long repeatAtCycle;
    private long busyCyclesAtSending;
    private long waitingSince;
    private boolean added;
    private boolean masterKnowsAdded;

    public RequestQueue(
            NodeState node,
            FrameSource.Sink ams,
            ControlBudget budget,
            CommandQueue commands,
            DeliveryQueue deliveries) {
        this.node = node;
        this.ams = ams;
        this.budget = budget;
        this.commands = commands;
        this.deliveries = deliveries;
    }

    /**
     * From any thread: asks the master, and answers on the delivery thread.
     *
     * @param request makes the request when its turn comes, or null if its stream has gone by then
     * @param onGranted runs on the bus thread, before the answer
     */
    public CompletableFuture<Answer> ask(Supplier<@Nullable Request> request, Runnable onGranted) {
        if (!awaitedQuota.take()) {
            return CompletableFuture.completedFuture(
                    new Answer.Refused(MAX_AWAITED + " requests are already waiting for the master"));
        }
        AwaitedRequest awaited = new AwaitedRequest(request, onGranted, awaitedQuota, deliveries);
        commands.execute(() -> add(awaited));
        return awaited.answer();
    }

    public void add(PendingRequest pending) {
        waiting.add(pending);
    }

    /** Queues a request before all that wait. */
    void addFirst(PendingRequest pending) {
        waiting.addFirst(pending);
    }

    /** Forgets a request that has not begun. */
    public void cancel(PendingRequest pending) {
        waiting.remove(pending);
    }

    /** Another master leads, which knows nothing of the request that is open. */
    public void repeatNow() {
        repeatAtCycle = 0;
    }

    /** The leader's beacon has these {@link ControlWord#PARAMETERS}. */
    public void onParameters(long word) {
        masterKnowsAdded = (word & ControlWord.KNOWS_ADDED_REQUESTS) != 0;
    }

    public void sayHello() {
        addFirst(() -> new Request.Hello(node.name(), true, node.transport().controller()));
    }

    public void restart() {
        if (current != null) {
            waiting.addFirst(current);
        }
        waiting.removeIf(pending -> !pending.outlivesEpoch());
        finish();
    }

    /** Answers from a roster those waiting requests that it covers. */
    public void answerFrom(Roster roster) {
        Map<String, List<Roster.Entry>> entries = roster.streams().stream()
                .collect(Collectors.groupingBy(entry -> entry.asked().subject()));
        for (int left = waiting.size(); left > 0; left--) {
            PendingRequest pending = waiting.remove();
            Request request = pending.request();
            Stream<Roster.Entry> matching = Stream.empty();
            if (request instanceof Request.Subscribe subscribe) {
                matching = entries.getOrDefault(subscribe.subject(), List.of()).stream();
            } else if (request instanceof Request.Announce announce) {
                matching = entries.getOrDefault(announce.announcement().subject(), List.of()).stream()
                        .filter(entry -> entry.stream().node() == node.number()
                                && entry.asked().equals(announce.announcement()));
            }
            List<StreamInfo> streams = matching.map(Roster.Entry::stream).toList();
            if (streams.isEmpty()) {
                waiting.add(pending);
            } else {
                pending.done(streams.get(0).subjectTag(), streams);
            }
        }
    }

    /** Returns the next request for something that answers in the place of a master, or null if none waits. */
    public @Nullable PendingRequest poll() {
        return waiting.poll();
    }

    public void work(TriggerClock clock) {
        if (inController() > 0 || node.number() == Node.NO_NUMBER) {
            return;
        }
        while (current == null && !waiting.isEmpty()) {
            PendingRequest pending = waiting.remove();
            Request request = pending.request();
            if (request != null) {
                current = pending;
                added = request.isAdded();
                requestId = (requestId + 1) % 128;
                message = ControlCodec.encode(requestId, request);
                segments = Segments.count(clock.bus(), message);
                transmit();
            }
        }
        PendingRequest open = current;
        long busyCycles = Math.min(MAX_BUSY_CYCLES, budget.busyCycles() - busyCyclesAtSending);
        if (open != null && added && !masterKnowsAdded) {
            finish();
            open.refused("the master runs release 1.0, which cannot do this");
        } else if (open != null
                && segmentsSent == segments
                && (repeatAtCycle == 0 || clock.cycle() - busyCycles >= repeatAtCycle)) {
            transmit();
        }
    }

    public void onNotice(Notice notice) {
        PendingRequest pending = current;
        if (pending == null) {
            return;
        }
        if (notice instanceof Notice.Described described) {
            justDescribed.add(described.stream());
            if (justDescribed.size() > MAX_DESCRIBED) {
                justDescribed.remove();
            }
            return;
        }
        if (notice instanceof Notice.Done done && isAnswer(done.node(), done.requestId())) {
            onDone(pending, done);
        } else if (notice instanceof Notice.Refused refused && isAnswer(refused.node(), refused.requestId())) {
            finish();
            pending.refused(refused.reason());
        }
        justDescribed.clear();
    }

    @Override
    public int priority(long nowNs) {
        return Priority.REQUEST;
    }

    @Override
    public long frameNs(BusParameters bus) {
        return bus.longestFrameNs();
    }

    @Override
    public boolean has(int ahead) {
        return segmentsSent + ahead < segments && (segmentsSent > 0 || budget.hasTurn());
    }

    @Override
    public boolean isEmpty() {
        return segmentsSent >= segments;
    }

    @Override
    public long order(int ahead) {
        return waitingSince;
    }

    @Override
    public void write(int ahead, int priority, BusParameters bus, CanFrame frame) {
        Segments.write(bus, priority, node.number(), requestId, message, segmentsSent + ahead, frame);
    }

    @Override
    public void sent(long endNs) {
        TriggerClock clock = node.clock();
        if (clock != null && segmentsSent < segments && ++segmentsSent == segments) {
            busyCyclesAtSending = budget.busyCycles();
            repeatAtCycle = clock.cycle() + Math.max(PATIENCE_CYCLES, clock.cycles(PATIENCE_NS));
        }
    }

    private boolean isAnswer(int toNode, int toRequest) {
        return toNode == node.number() && toRequest == requestId;
    }

    /** If a description was lost on the way, the request is simply repeated. */
    private void onDone(PendingRequest pending, Notice.Done done) {
        List<StreamInfo> streams = justDescribed.stream()
                .skip(Math.max(0, justDescribed.size() - done.streams()))
                .filter(stream -> stream.subjectTag() == done.subjectTag())
                .distinct()
                .toList();
        if (streams.size() == done.streams() && done.subjectTag() < Identifier.TAGS) {
            finish();
            Optional.ofNullable(done.page()).ifPresent(pending::listed);
            pending.done(done.subjectTag(), streams);
            answerFrom(done.held());
        } else {
            repeatAtCycle = 0;
        }
    }

    /** Answers those waiting announcements for which the master still holds the stream. */
    private void answerFrom(List<HeldStream> held) {
        long cycleNs = node.runningClock().bus().cycleNs();
        for (PendingRequest pending : held.isEmpty() ? List.<PendingRequest>of() : List.copyOf(waiting)) {
            Announcement asked = pending.announcement();
            Optional<StreamInfo> granted = held.stream()
                    .filter(stream -> asked != null && stream.answers(asked, cycleNs))
                    .findFirst()
                    .flatMap(stream -> stream.stream(node.number(), cycleNs));
            if (granted.isPresent()) {
                waiting.remove(pending);
                pending.done(granted.get().subjectTag(), List.of(granted.get()));
            }
        }
    }

    private void transmit() {
        segmentsSent = 0;
        waitingSince = node.cycle();
        ams.add(this);
    }

    private void finish() {
        current = null;
        message = NOTHING;
        segments = 0;
        segmentsSent = 0;
        justDescribed.clear();
    }
}
