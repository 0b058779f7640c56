package dev.cantus.master.requests;

import dev.cantus.master.dispatch.ControlQueues;
import dev.cantus.master.replication.UpdateCoordinator;
import dev.cantus.master.tables.MasterObserver;
import dev.cantus.master.tables.MutableRoster;
import dev.cantus.master.tables.ReplicatedTables;
import dev.cantus.master.tables.Update;
import dev.cantus.node.spi.Loss;
import dev.cantus.node.spi.LossCounters;
import dev.cantus.protocol.Answer;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.control.ControlCodec;
import dev.cantus.protocol.control.ControlWord;
import dev.cantus.protocol.control.Identity;
import dev.cantus.scheduling.SchedulingPolicy;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Answers the nodes and the operator, one request at a time, by turning each into updates. It runs on the planner's thread. */
public final class RequestServer {
    private static final int MAX_WAITING_JOBS = 256;

    private final ReplicatedTables tables;
    private final MutableRoster rows;
    private final UpdateCoordinator updates;
    private final SilentStreamDetector silentStreams;
    private final BusParameters bus;
    private final ControlQueues queues;
    private final MasterObserver observer;
    private final LossCounters losses;
    private final Deque<OwnJob> ownJobs = new ArrayDeque<>();

    /** An update that this gateway asks for itself. */
    private record OwnJob(Update update, @Nullable SchedulingPolicy policy, CompletableFuture<Answer> answer)
            implements UpdateCoordinator.Requester {
        @Override
        public void onOutcome(Update done, Answer outcome) {
            answer.complete(outcome);
        }
    }

    public RequestServer(
            ReplicatedTables tables,
            UpdateCoordinator updates,
            SilentStreamDetector silentStreams,
            BusParameters bus,
            ControlQueues queues,
            MasterObserver observer,
            LossCounters losses) {
        this.tables = tables;
        this.rows = tables.rows();
        this.updates = updates;
        this.silentStreams = silentStreams;
        this.bus = bus;
        this.queues = queues;
        this.observer = observer;
        this.losses = losses;
    }

    /** Queues an update of this gateway's own. */
    public CompletableFuture<Answer> submit(Update update, @Nullable SchedulingPolicy policy) {
        if (ownJobs.size() == MAX_WAITING_JOBS) {
            return CompletableFuture.completedFuture(new Answer.Refused("the master is too busy"));
        }
        ownJobs.add(new OwnJob(update, policy, new CompletableFuture<>()));
        return ownJobs.getLast().answer();
    }

    /** This master no longer leads. */
    public void abandon() {
        updates.abandon();
        ownJobs.forEach(job -> job.answer().complete(new Answer.Refused("another master has taken over")));
    }

    /** Takes one step, and returns whether there was one to take. */
    public boolean work() {
        if (updates.work()) {
            return true;
        }
        // A backup that has restarted needs its number back to say so, and an update may be waiting for it.
        Long returning = queues.newcomers.peek();
        if (returning != null
                && updates.isWaitingForBackups()
                && rows.numberOf(returning).isPresent()) {
            enrol(queues.newcomers.remove());
            return true;
        }
        if (!updates.isIdle() || queues.notices.size() >= ControlQueues.BACKED_UP) {
            return false;
        }
        OwnJob job = ownJobs.poll();
        if (job != null) {
            updates.begin(job.update(), job.policy(), job);
            return true;
        }
        Long identity = queues.newcomers.poll();
        if (identity != null) {
            enrol(identity);
            return true;
        }
        ControlQueues.EncodedRequest encoded = queues.requests.poll();
        if (encoded != null) {
            silentStreams.onRequest();
            read(encoded);
            return true;
        }
        Optional<Roster.Entry> abandoned = silentStreams.nextToReclaim();
        abandoned
                .map(Roster.Entry::stream)
                .ifPresent(stream -> updates.begin(
                        new Update.Remove(stream.node(), stream.tag(), Notice.Gone.Why.RECLAIMED),
                        null,
                        this::onOwnOutcome));
        return abandoned.isPresent();
    }

    private void enrol(long identity) {
        if (rows.numberOf(identity).isEmpty() && rows.hasFreeNumber()) {
            updates.begin(new Update.Enrol(identity), null, this::onOwnOutcome);
        } else {
            assign(identity);
        }
    }

    private void assign(long identity) {
        queues.assignments.offer(
                ControlWord.assign(identity, rows.numberOf(identity).orElse(Identifier.ANONYMOUS)));
    }

    /** An enrolment or a reclaim is through, which no request waits for. */
    private void onOwnOutcome(Update update, Answer answer) {
        if (answer instanceof Answer.Refused) {
            return;
        }
        if (update instanceof Update.Enrol enrol) {
            assign(enrol.identity());
        } else {
            tables.lastNotices().forEach(queues::post);
        }
    }

    private void read(ControlQueues.EncodedRequest encoded) {
        Request.Numbered request;
        try {
            request = ControlCodec.decodeRequest(encoded.bytes);
        } catch (IllegalArgumentException e) {
            losses.add(Loss.BAD_FRAME, 1);
            return;
        }
        if (request.request() instanceof Request.Hello hello
                && rows.numberOf(Identity.of(hello.name())).orElse(-1) != encoded.node) {
            // Its number is from a leader whose tables have not survived.
            enrol(Identity.of(hello.name()));
        } else if (rows.hasNode(encoded.node)) {
            new NodeRequest(encoded.node, request, tables, updates, silentStreams, bus, queues, observer).proceed();
        } else {
            losses.add(Loss.BAD_FRAME, 1);
        }
    }
}
