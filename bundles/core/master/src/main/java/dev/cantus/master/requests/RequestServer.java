package dev.cantus.master.requests;

import dev.cantus.master.admission.SequencePlacer;
import dev.cantus.master.dispatch.ControlQueues;
import dev.cantus.master.dispatch.LeaderSession;
import dev.cantus.master.planning.Planner;
import dev.cantus.master.replication.PolicyVerifier;
import dev.cantus.master.replication.UpdateCoordinator;
import dev.cantus.master.tables.MasterObserver;
import dev.cantus.master.tables.ReplicatedTables;
import dev.cantus.master.tables.Update;
import dev.cantus.node.spi.LossCounters;
import dev.cantus.protocol.Answer;
import dev.cantus.scheduling.SchedulingPolicy;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Serves the nodes and the operator in the order of their asking, by turning each request into updates. Where backups make
 * an update slow, those that only add to the tables go together. It runs on the planner's thread.
 */
public final class RequestServer {
    private static final int MAX_OWN_UPDATES = 256;
    private static final int REVIEW_CYCLES = 16;

    /** Requests count as waiting for so long after one was heard, since its node may have more. */
    private static final int BUSY_CYCLES = 16;

    /** An update that this gateway asks for itself. */
    private record OwnUpdate(Update update, @Nullable SchedulingPolicy policy, CompletableFuture<Answer> answer) {}

    /** An update, and the request that waits for it, if one does. */
    private record Need(Update update, @Nullable OpenRequest request) {}

    private final ReplicatedTables tables;
    private final UpdateCoordinator updates;
    private final SilentStreamDetector silentStreams;
    private final LeaderSession session;
    private final PolicyVerifier policies;
    private final BusProblems problems;
    private final NodeNumbers numbers;
    private final TagCensus census;
    private final SequencePlacer placer;
    private final RequestInbox inbox;
    private final StreamRequests streamRequests;
    private final RequestHandler handler;
    private final Deque<OwnUpdate> ownUpdates = new ArrayDeque<>();
    private long nextReview;

    public RequestServer(
            ReplicatedTables tables,
            Planner planner,
            UpdateCoordinator updates,
            SilentStreamDetector silentStreams,
            LeaderSession session,
            PolicyVerifier policies,
            BusProblems problems,
            MasterObserver observer,
            LossCounters losses) {
        this.tables = tables;
        this.updates = updates;
        this.silentStreams = silentStreams;
        this.session = session;
        this.policies = policies;
        this.problems = problems;
        this.numbers = new NodeNumbers(
                tables.rows(),
                session.queues(),
                session.lastHeard(),
                session.start().bus(),
                problems);
        this.census = new TagCensus(tables.rows(), session, numbers, problems);
        this.placer = new SequencePlacer(tables.rows(), session.start().bus());
        this.inbox = new RequestInbox(tables.rows(), session, numbers, problems, losses);
        this.streamRequests = new StreamRequests(tables.rows(), planner);
        this.handler =
                new RequestHandler(tables, session, silentStreams, numbers, census, streamRequests, policies, observer);
    }

    /** For a leader that starts the bus from its store: gives the other nodes their numbers back. */
    public void assignKnownNodes(int own) {
        numbers.assignAll(own);
    }

    /** Queues an update of this gateway's own. */
    public CompletableFuture<Answer> submit(Update update, @Nullable SchedulingPolicy policy) {
        if (ownUpdates.size() == MAX_OWN_UPDATES) {
            return CompletableFuture.completedFuture(new Answer.Refused("the master is too busy"));
        }
        ownUpdates.add(new OwnUpdate(update, policy, new CompletableFuture<>()));
        return ownUpdates.getLast().answer();
    }

    /** This master no longer leads. */
    public void abandon() {
        updates.abandon();
        ownUpdates.forEach(own -> own.answer().complete(new Answer.Refused("another master has taken over")));
    }

    /** Takes one step, and returns whether there was one to take. */
    public boolean work() {
        List<OpenRequest> waiting = inbox.waiting();
        waiting.forEach(request -> silentStreams.onRequest(request.node));
        if (updates.work(!waiting.isEmpty()
                || !ownUpdates.isEmpty()
                || session.queues().backlog() > 0
                || session.lastHeard().cyclesSinceRequest() < BUSY_CYCLES)) {
            return true;
        }
        // A backup that has restarted needs its number back to say so, and an update may be waiting for it.
        if (!updates.isCommitting() && numbers.assignKnown()) {
            return true;
        }
        // Answers are made only as fast as they can be sent, so that none is out of date and no proposal waits long.
        if (updates.isOpen()
                || session.queues().backlog() > 2L * session.start().bus().controlFrames()) {
            return false;
        }
        if (!updates.isIdle()) {
            return waiting.stream().anyMatch(request -> handler.serve(request) == null);
        }
        return beginOwnUpdate() || beginUpkeep() || serve(waiting);
    }

    private boolean beginOwnUpdate() {
        OwnUpdate own = ownUpdates.poll();
        if (own != null) {
            updates.begin(own.update(), own.policy(), answer -> own.answer().complete(answer));
        }
        return own != null;
    }

    /** Takes back streams, numbers and tags, and places sequences. There is only so much of that, so this cannot keep a request waiting for ever. */
    private boolean beginUpkeep() {
        Update update = silentStreams.nextReclaim();
        if (update == null && session.lastHeard().triggers() >= nextReview) {
            update = numbers.nextRelease();
            update = update != null ? update : census.next(updates.allowsGroups());
            update = update != null || !updates.allowsGroups() ? update : placer.next();
            nextReview = update != null ? nextReview : session.lastHeard().triggers() + REVIEW_CYCLES;
            reviewProblems();
        }
        if (update != null) {
            begin(new Need(update, null));
        }
        return update != null;
    }

    private void reviewProblems() {
        problems.reviewTables();
        int stray = session.queues().stray.getAndSet(ControlQueues.NOBODY);
        if (stray != ControlQueues.NOBODY
                && tables.rows().hasNode(stray)
                && !tables.rows().nameOf(stray).isEmpty()) {
            problems.blame(
                    stray,
                    "stray",
                    "is configured as another master of this bus, and keeps silent",
                    "delete its dev.cantus.master file in etc/, which its ctl status names");
        }
    }

    private boolean serve(List<OpenRequest> waiting) {
        List<Need> group = new ArrayList<>();
        numbers.enrolments().limit(Update.Group.MAX_MEMBERS).forEach(update -> group.add(new Need(update, null)));
        boolean grouping = updates.allowsGroups() && tables.rows().hasRoomFor(Update.Group.MAX_MEMBERS);
        int limit = grouping && updates.isReplicated() ? Update.Group.MAX_MEMBERS : 1;
        Set<String> subjects = new HashSet<>();
        for (OpenRequest request : waiting) {
            Update update = group.size() < limit ? handler.serve(request) : null;
            if (update == null && group.isEmpty()) {
                return true;
            }
            if (update != null && grouping && !request.ungrouped && isAddition(update, subjects)) {
                group.add(new Need(update, request));
            } else if (update != null && group.isEmpty()) {
                begin(new Need(update, request));
                return true;
            }
        }
        if (!group.isEmpty() && grouping) {
            beginGroup(group.subList(0, Math.min(limit, group.size())));
        } else if (!group.isEmpty()) {
            begin(group.get(0));
        }
        return !group.isEmpty();
    }

    /** Returns whether an update only adds to the tables, and to none of these subjects, which it joins. */
    private boolean isAddition(Update update, Set<String> subjects) {
        if (update instanceof Update.Admit admit) {
            return streamRequests.running(admit).isEmpty()
                    && subjects.add(admit.wanted().subject());
        }
        if (update instanceof Update.Name name) {
            return tables.streamsAffectedBy(name).isEmpty();
        }
        return (update instanceof Update.Bind bind && subjects.add(bind.subject()));
    }

    private void begin(Need need) {
        SchedulingPolicy policy = need.update() instanceof Update.Policy chosen
                ? policies.named(chosen.name()).orElseThrow()
                : null;
        updates.begin(need.update(), policy, answer -> onOutcome(need, answer));
    }

    private void beginGroup(List<Need> group) {
        updates.begin(
                updates.group(group.stream().map(Need::update).toList()),
                null,
                answer -> group.forEach(need -> onGroupOutcome(need, answer, group.size())));
    }

    /** A refused group says nothing of any one member, so each is tried again alone. */
    private void onGroupOutcome(Need need, Answer answer, int members) {
        OpenRequest request = need.request();
        if (answer instanceof Answer.Granted || members == 1) {
            onOutcome(need, answer);
        } else if (request != null) {
            request.ungrouped = true;
        }
    }

    private void onOutcome(Need need, Answer answer) {
        OpenRequest request = need.request();
        if (request != null) {
            handler.onOutcome(request, need.update(), answer);
        } else if ((need.update() instanceof Update.Remove || need.update() instanceof Update.Place)
                && answer instanceof Answer.Granted) {
            session.queues().post(tables.lastNotices());
        }
    }
}
