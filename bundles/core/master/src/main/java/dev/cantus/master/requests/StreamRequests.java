package dev.cantus.master.requests;

import dev.cantus.master.planning.ChangedSchedule;
import dev.cantus.master.planning.Planner;
import dev.cantus.master.planning.PolicyRunner;
import dev.cantus.master.planning.Rescheduler;
import dev.cantus.master.tables.CandidateStream;
import dev.cantus.master.tables.MutableRoster;
import dev.cantus.master.tables.PreparedUpdate;
import dev.cantus.master.tables.Update;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.layout.PayloadLayout;
import dev.cantus.scheduling.analysis.Verdict;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Judges the requests that add or change a stream, as far as the tables alone can, and works out previews. */
record StreamRequests(MutableRoster rows, Planner planner) {

    /** Returns the update that a change asks for. */
    Verdict<Update.Admit> change(int asking, Request.Change change) {
        return rows.choose(asking, change.target())
                .then(entry ->
                        change(change, entry.stream().node(), entry.stream().terms(), entry.asked()));
    }

    Verdict<Update.Admit> change(Request.Change change, int node, Terms now, Announcement asked) {
        try {
            Announcement wanted = new Announcement(
                    asked.subject(), asked.ordinal(), change.applyTo(now, asked.terms()), asked.contexts());
            return new Verdict.Fits<>(
                    new Update.Admit(node, wanted, change.target().isOwn() ? wanted : asked));
        } catch (IllegalArgumentException e) {
            return new Verdict.Unfit<>(String.valueOf(e.getMessage()));
        }
    }

    /** Returns why a stream cannot be admitted, however much room there is. */
    Optional<String> objection(Update.Admit admit) {
        Announcement wanted = admit.wanted();
        return rows.streamsOf(wanted.subject()).stream()
                .filter(other ->
                        other.stream().node() != admit.node() || other.asked().ordinal() != wanted.ordinal())
                .flatMap(other -> conflict(wanted, other).stream())
                .findFirst()
                .or(() -> rows.objection(admit.node(), wanted))
                .or(() -> candidate(admit, 0, 0).misfit(planner.proven().rules().bus()));
    }

    Optional<Roster.Entry> running(Update.Admit admit) {
        return rows.find(admit.node(), admit.wanted().subject(), admit.wanted().ordinal());
    }

    /** Returns the stream that must go first. Only a publisher that has started afresh can ask for another kind, so it is not in use. */
    Optional<StreamInfo> displaced(Update.Admit admit) {
        return running(admit)
                .map(Roster.Entry::stream)
                .filter(old -> !candidate(admit, old.tag(), old.subjectTag()).differsInTimesAlone(old));
    }

    /** Returns why a request would be refused now. An announcement counts as a further stream of its node. */
    Optional<String> preview(int node, Request request) {
        Verdict<Update.Admit> admit = request instanceof Request.Change change
                ? change(node, change)
                : further(node, ((Request.Announce) request).announcement());
        return admit.fits() ? objection(admit.get()).or(() -> unschedulable(admit.get())) : Optional.of(admit.reason());
    }

    private Verdict<Update.Admit> further(int node, Announcement asked) {
        return IntStream.range(0, Announcement.MAX_ORDINALS)
                .filter(ordinal -> rows.find(node, asked.subject(), ordinal).isEmpty())
                .mapToObj(ordinal -> new Announcement(asked.subject(), ordinal, asked.terms(), asked.contexts()))
                .findFirst()
                .<Verdict<Update.Admit>>map(wanted -> new Verdict.Fits<>(new Update.Admit(node, wanted, wanted)))
                .orElse(new Verdict.Unfit<>("the node has all the publishers of that subject that it may have"));
    }

    private Optional<String> unschedulable(Update.Admit admit) {
        Announcement wanted = admit.wanted();
        int tag = rows.tags()
                .find(wanted.subject(), wanted.ordinal())
                .orElse(rows.tags().bound().nextClearBit(0));
        PreparedUpdate prepared = new PreparedUpdate(
                admit,
                candidate(admit, tag, rows.tags().find(wanted.subject(), 0).orElse(tag)),
                running(admit).orElse(null),
                List.of(),
                false);
        if (!prepared.reschedules()) {
            return Optional.empty();
        }
        try {
            Verdict<ChangedSchedule> verdict = planner.preview(new Rescheduler(prepared, null));
            return verdict.fits() ? Optional.empty() : Optional.of(verdict.reason());
        } catch (PolicyRunner.Failure failure) {
            return Optional.of("the policy failed: " + failure.what());
        }
    }

    /** Only a leader checks this, since its backups must follow one of release 1.0, which does not. */
    private Optional<String> conflict(Announcement wanted, Roster.Entry other) {
        String publisher = rows.nameOf(other.stream().node());
        if (other.asked().contexts().isClaimed()) {
            return Optional.of(publisher + " has claimed it; if that publisher has gone for good, remove its stream");
        }
        if (wanted.contexts().isClaimed()) {
            return Optional.of("it cannot be claimed, since " + publisher + " already publishes it");
        }
        return PayloadLayout.of(wanted.contexts())
                .flatMap(layout -> PayloadLayout.of(other.asked().contexts()).flatMap(layout::difference))
                .map(difference -> "as " + publisher + " publishes it, " + difference);
    }

    private CandidateStream candidate(Update.Admit admit, int tag, int subjectTag) {
        return new CandidateStream(admit.node(), tag, subjectTag, admit.wanted(), rows.controllerOf(admit.node()));
    }
}
