package dev.cantus.master.replication;

import dev.cantus.master.tables.MasterObserver;
import dev.cantus.master.tables.MutableRoster;
import dev.cantus.master.tables.ReplicatedTables;
import dev.cantus.node.spi.NodeFacade;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.Answer;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Terms;
import dev.cantus.supervision.Problem;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Brings back the changes that an operator made while the leader of today was away. That happens when a master with an
 * older store starts the bus. Once this master is in step, it asks for each change that its own store has and the leader's
 * history lacks, and names each that cannot be made again. It runs on the planner's thread.
 */
public final class LostChangeRestorer {
    private record Missing(String what, Request request) {}

    private final NodeFacade facade;
    private final MasterObserver observer;
    private final Deque<Missing> missing = new ArrayDeque<>();
    private final List<String> problems = new ArrayList<>();
    private @Nullable CompletableFuture<Answer> answer;

    public LostChangeRestorer(NodeFacade facade, MasterObserver observer) {
        this.facade = facade;
        this.observer = observer;
    }

    /** Returns the changes that are lost, in words for the operator. */
    public List<Problem> problems() {
        return problems.stream()
                .map(cause -> Problem.warning(cause, "make room for it, and ask for it again"))
                .toList();
    }

    /** Names something that was granted once, and has not outlasted a restart. */
    public void report(String problem) {
        problems.add(problem);
        observer.warn(problem);
    }

    /** Returns whether this master's store has changes that the leader is yet to take, and so must stay as it is. */
    boolean isRestoring() {
        return !missing.isEmpty();
    }

    void compare(ReplicatedTables own, ReplicatedTables leaders) {
        MutableRoster ours = own.rows();
        MutableRoster theirs = leaders.rows();
        if (ours.epoch() == theirs.epoch()) {
            return;
        }
        String policy = own.policy().name();
        if (!theirs.history().includes(ours.history().policyStamp())
                && !policy.equals(leaders.policy().name())) {
            add(
                    "the switch to the policy " + policy,
                    new Request.RestorePolicy(policy),
                    ours.history().includes(theirs.history().policyStamp()));
        }
        ours.streams().forEach(entry -> compare(entry, ours, theirs));
    }

    /** Returns whether the last change has just been dealt with. */
    public boolean work(Runnable wakePlanner) {
        if (answer != null && answer.isDone()) {
            String what = missing.remove().what();
            answer.join().refusal().ifPresentOrElse(why -> lose(what, why), () -> observer.restored(what));
            answer = null;
            if (missing.isEmpty()) {
                return true;
            }
        }
        if (answer == null && !missing.isEmpty()) {
            answer = facade.ask(missing.element().request());
            var unused = answer.thenRun(wakePlanner);
        }
        return false;
    }

    private void compare(Roster.Entry entry, MutableRoster ours, MutableRoster theirs) {
        Announcement asked = entry.asked();
        Terms terms = entry.stream().terms();
        long identity = ours.identityOf(entry.stream().node());
        Roster.Entry other = theirs.numberOf(identity).stream()
                .mapToObj(node -> theirs.find(node, asked.subject(), asked.ordinal()))
                .flatMap(Optional::stream)
                .findFirst()
                .orElse(null);
        // A publisher asks for its own terms again by itself.
        boolean operators = entry.changed()
                || (other != null && other.changed() && other.asked().equals(asked));
        if (operators
                && !theirs.history().includes(entry.stamp())
                && (other == null || !times(other.stream().terms()).equals(times(terms)))) {
            add(
                    "the change of " + asked.subject() + " from "
                            + ours.nameOf(entry.stream().node()),
                    new Request.Restore(
                            identity, asked, times(terms).get(0), times(terms).get(1)),
                    other == null || ours.history().includes(other.stamp()));
        }
    }

    private void add(String what, Request request, boolean isLatest) {
        if (isLatest) {
            missing.add(new Missing(what, request));
        } else {
            lose(what, "another has been made since");
        }
    }

    private void lose(String what, String why) {
        report(what + " is undone, because a master with an older store started the bus, and " + why);
    }

    /** Returns the interval and the deadline, as a {@link Request.Change} has them. */
    private static List<Long> times(Terms terms) {
        if (terms instanceof Terms.Periodic periodic) {
            return List.of(periodic.periodNs(), periodic.deadlineNs());
        }
        if (terms instanceof Terms.Sporadic sporadic) {
            return List.of(sporadic.minIntervalNs(), sporadic.deadlineNs());
        }
        return List.of(Request.Change.KEEP, terms instanceof Terms.Soft soft ? soft.deadlineNs() : Request.Change.KEEP);
    }
}
