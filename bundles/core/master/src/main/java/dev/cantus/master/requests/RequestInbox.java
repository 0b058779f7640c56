package dev.cantus.master.requests;

import dev.cantus.master.dispatch.ControlQueues;
import dev.cantus.master.dispatch.LeaderSession;
import dev.cantus.master.tables.MutableRoster;
import dev.cantus.node.spi.Loss;
import dev.cantus.node.spi.LossCounters;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.control.ControlCodec;
import dev.cantus.protocol.control.Identity;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The requests that wait for the leader, in the order of their arrival and at most one for each node. */
final class RequestInbox {
    /** A node that asks so often in a row for updates of one subject is in a loop. */
    private static final int LOOP_REQUESTS = 100;

    private static final int LOOP_WITHIN_CYCLES = 16 * LOOP_REQUESTS;

    private record Run(String subject, long since, int requests) {}

    private final Map<Integer, OpenRequest> open = new LinkedHashMap<>();
    private final Map<Integer, Run> runs = new HashMap<>();
    private final ControlQueues queues;
    private final MutableRoster rows;
    private final LeaderSession session;
    private final NodeNumbers numbers;
    private final BusProblems problems;
    private final LossCounters losses;

    RequestInbox(
            MutableRoster rows, LeaderSession session, NodeNumbers numbers, BusProblems problems, LossCounters losses) {
        this.rows = rows;
        this.session = session;
        this.numbers = numbers;
        this.problems = problems;
        this.losses = losses;
        this.queues = session.queues();
    }

    /** Returns the requests that have no answer yet. */
    List<OpenRequest> waiting() {
        if (open.isEmpty() && queues.requests.isEmpty()) {
            return List.of();
        }
        for (ControlQueues.EncodedRequest next = queues.requests.poll(); next != null; next = queues.requests.poll()) {
            read(next.node(), next.bytes().array());
        }
        open.values().removeIf(request -> request.answer > 0 ? queues.isSent(request.answer) : !isFromMember(request));
        return open.values().stream().filter(request -> request.answer == 0).toList();
    }

    private void read(int node, byte[] bytes) {
        OpenRequest request;
        try {
            Request.Numbered numbered = ControlCodec.decodeRequest(bytes);
            request = new OpenRequest(node, numbered.id(), numbered.request());
        } catch (IllegalArgumentException e) {
            losses.add(Loss.BAD_FRAME, 1);
            problems.blame(node, "malformed", "sends malformed requests: " + e.getMessage());
            request = new OpenRequest(node, idOf(bytes), null);
        }
        if (isFromMember(request)) {
            add(request);
        } else if (request.request instanceof Request.Hello hello) {
            numbers.onStrayHello(node, hello.name());
        } else if (request.request != null) {
            losses.add(Loss.BAD_FRAME, 1);
            problems.blame(node, "number", "sends requests under a number that it has not been given");
        }
    }

    /** A repeat is dropped while its answer is yet to be sent. So is all that a node asks before it can have had that. */
    private void add(OpenRequest request) {
        OpenRequest last = open.get(request.node);
        boolean unanswered = last != null && (last.answer == 0 || !queues.isSent(last.answer));
        if (last != null
                && unanswered
                && (last.repeats(request) || (last.answer > 0 && !(request.request instanceof Request.Hello)))) {
            return;
        }
        open.remove(request.node);
        open.put(request.node, request);
        if (request.request instanceof Request.Announce announce) {
            countRun(request.node, announce.announcement().subject());
        }
    }

    private void countRun(int node, String subject) {
        long now = session.lastHeard().triggers();
        Run last = runs.get(node);
        boolean goesOn = last != null && last.subject().equals(subject) && now - last.since() < LOOP_WITHIN_CYCLES;
        Run run =
                last != null && goesOn ? new Run(subject, last.since(), last.requests() + 1) : new Run(subject, now, 1);
        runs.put(node, run);
        if (run.requests() >= LOOP_REQUESTS) {
            problems.blame(node, "loop", "announces " + subject + " over and over");
        }
    }

    private boolean isFromMember(OpenRequest open) {
        return rows.hasNode(open.node)
                && (!(open.request instanceof Request.Hello hello)
                        || rows.identityOf(open.node) == Identity.of(hello.name()));
    }

    private static int idOf(byte[] bytes) {
        try {
            return ControlCodec.requestId(bytes);
        } catch (IllegalArgumentException e) {
            return 0;
        }
    }
}
