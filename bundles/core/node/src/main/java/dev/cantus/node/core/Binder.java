package dev.cantus.node.core;

import dev.cantus.can.CanFrame;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.ControlCodec;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Segments;
import dev.cantus.protocol.StreamInfo;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs a node's errands to the master, one at a time and in order, and repeats a request until it is answered. */
final class Binder extends Outlet {
    /** The wait for an answer: at least this many cycles, and at least this long, since an admission takes time. */
    private static final int PATIENCE_CYCLES = 128;

    private static final long PATIENCE_NS = 1_000_000_000L;
    private static final int MAX_DESCRIBED = Identifier.NODES * Announcement.MAX_ORDINALS;
    private static final byte[] NOTHING = {};

    private final Node node;
    private final Deque<Errand> errands = new ArrayDeque<>();
    private final Deque<StreamInfo> justDescribed = new ArrayDeque<>();
    private @Nullable Errand current;
    private int requestId;
    private byte[] message = NOTHING;
    private int segments;
    private int segmentsSent;
    private long repeatAtCycle;

    Binder(Node node) {
        this.node = node;
    }

    void run(Errand errand) {
        errands.add(errand);
    }

    /** Runs an errand before all that wait. */
    void runFirst(Errand errand) {
        errands.addFirst(errand);
    }

    /** Forgets an errand that has not begun. */
    void cancel(Errand errand) {
        errands.remove(errand);
    }

    /** Another master leads, which knows nothing of the request that is open. */
    void hurry() {
        repeatAtCycle = 0;
    }

    void sayHello() {
        runFirst(() -> new Request.Hello(node.name()));
    }

    void restart() {
        if (current != null) {
            errands.addFirst(current);
        }
        errands.removeIf(errand -> !errand.outlivesEpoch());
        finish();
    }

    /** Answers from a roster those waiting errands that it covers. */
    void answerFrom(Roster roster) {
        Map<String, List<Roster.Entry>> entries = roster.streams().stream()
                .collect(Collectors.groupingBy(entry -> entry.asked().subject()));
        for (int left = errands.size(); left > 0; left--) {
            Errand errand = errands.remove();
            Request request = errand.request();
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
                errands.add(errand);
            } else {
                errand.done(streams.get(0).subjectTag(), streams);
            }
        }
    }

    /** Answers every waiting errand from a fixed plan. */
    void answerFrom(FixedPlan plan) {
        while (!errands.isEmpty()) {
            new Registrar(node, plan).answer(errands.remove());
        }
    }

    void work(CycleClock clock) {
        if (ahead > 0 || node.number() == Node.NO_NUMBER) {
            return;
        }
        while (current == null && !errands.isEmpty()) {
            Errand errand = errands.remove();
            Request request = errand.request();
            if (request != null) {
                current = errand;
                requestId = (requestId + 1) % 128;
                message = ControlCodec.encode(requestId, request);
                segments = Segments.count(clock.bus(), message);
                transmit();
            }
        }
        if (current != null && segmentsSent == segments && clock.cycle() >= repeatAtCycle) {
            transmit();
        }
    }

    void onNotice(Notice notice) {
        Errand errand = current;
        if (errand == null) {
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
            onDone(errand, done);
        } else if (notice instanceof Notice.Refused refused && isAnswer(refused.node(), refused.requestId())) {
            finish();
            errand.refused(refused.reason());
        }
        justDescribed.clear();
    }

    @Override
    protected int priority(long nowNs) {
        return Priority.REQUEST;
    }

    @Override
    protected long frameNs(BusParameters bus) {
        return bus.longestFrameNs();
    }

    @Override
    protected boolean has(int ahead) {
        return segmentsSent + ahead < segments;
    }

    @Override
    protected void write(int ahead, int priority, BusParameters bus, CanFrame frame) {
        Segments.write(bus, priority, node.number(), requestId, message, segmentsSent + ahead, frame);
    }

    @Override
    protected void sent(long endNs) {
        CycleClock clock = node.clock();
        if (clock != null && segmentsSent < segments && ++segmentsSent == segments) {
            repeatAtCycle = clock.cycle() + Math.max(PATIENCE_CYCLES, clock.cycles(PATIENCE_NS));
        }
    }

    private boolean isAnswer(int toNode, int toRequest) {
        return toNode == node.number() && toRequest == requestId;
    }

    /** If a description was lost on the way, the request is simply repeated. */
    private void onDone(Errand errand, Notice.Done done) {
        List<StreamInfo> streams = justDescribed.stream()
                .skip(Math.max(0, justDescribed.size() - done.streams()))
                .filter(stream -> stream.subjectTag() == done.subjectTag())
                .distinct()
                .toList();
        if (streams.size() == done.streams() && done.subjectTag() < Identifier.TAGS) {
            finish();
            errand.done(done.subjectTag(), streams);
        } else {
            repeatAtCycle = 0;
        }
    }

    private void transmit() {
        segmentsSent = 0;
        node.ams().add(this);
    }

    private void finish() {
        current = null;
        message = NOTHING;
        segments = 0;
        segmentsSent = 0;
        justDescribed.clear();
    }
}
