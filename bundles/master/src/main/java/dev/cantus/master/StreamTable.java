package dev.cantus.master;

import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.scheduling.analysis.Requirements;
import dev.cantus.scheduling.analysis.Timetable;
import dev.cantus.scheduling.analysis.Verdict;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Adds, changes and removes streams, in the registry and on the bus together. A refusal changes neither. */
final class StreamTable {
    /** A stream's row, and the cycle from which the nodes may be told of it. */
    record Granted(Roster.Entry entry, long tellFromCycle) {}

    private final Registry registry;
    private final Planner planner;
    private final Master.Observer observer;
    private final Consumer<Notice> notices;

    StreamTable(Registry registry, Planner planner, Master.Observer observer, Consumer<Notice> notices) {
        this.registry = registry;
        this.planner = planner;
        this.observer = observer;
        this.notices = notices;
    }

    /** The same announcement again finds the stream as it is, with any change that an operator has made to it. */
    Verdict<Granted> announce(int node, Announcement asked) {
        Optional<Roster.Entry> known = registry.find(node, asked.subject(), asked.ordinal());
        if (known.isPresent() && known.get().asked().equals(asked)) {
            return new Verdict.Fits<>(new Granted(known.get(), 0));
        }
        return registry.apply(node, asked).then(applicant -> admit(applicant, known, asked));
    }

    /** Gives a stream other terms, and leaves what its publisher asked for as it was, unless that is the one who asks. */
    Verdict<Granted> change(Roster.Entry entry, Request.Change change, boolean byPublisher) {
        Applicant applicant;
        try {
            applicant = Applicant.of(entry)
                    .on(change.applyTo(entry.stream().terms(), entry.asked().terms()));
        } catch (IllegalArgumentException e) {
            return new Verdict.Unfit<>(String.valueOf(e.getMessage()));
        }
        return admit(applicant, Optional.of(entry), byPublisher ? applicant.asked() : entry.asked());
    }

    void remove(Roster.Entry entry, Notice.Gone.Why why) {
        StreamInfo stream = entry.stream();
        if (stream.terms().channelClass() == ChannelClass.HRT) {
            planner.revise(
                    outlook -> {
                        Timetable timetable = outlook.timetable();
                        Verdict<Timetable> without = Timetable.prove(
                                timetable.rules(),
                                timetable.policy(),
                                outlook.requirements().without(stream));
                        Outlook filtered = stream.terms() instanceof Terms.Periodic
                                ? outlook.amended(outlook.from(), (cycle, plan) -> plan.without(stream.slot()))
                                : outlook;
                        return new Verdict.Fits<>(filtered.then(
                                without.fits() ? without.get() : timetable.retire(stream, outlook.backlog())));
                    },
                    Function.identity());
        }
        registry.remove(entry);
        notices.accept(new Notice.Gone(stream.node(), stream.tag(), why));
        observer.removed(entry, why);
    }

    private Verdict<Granted> admit(Applicant applicant, Optional<Roster.Entry> known, Announcement remembered) {
        Optional<String> misfit = applicant.misfit(planner.timetable().rules().bus());
        if (misfit.isPresent()) {
            return new Verdict.Unfit<>(misfit.get());
        }
        Optional<StreamInfo> running = known.map(Roster.Entry::stream).filter(applicant::differsInTimesAlone);
        if (running.isEmpty()) {
            // Only a publisher that has started afresh can ask for another kind of stream, so the old one is not in
            // use.
            known.ifPresent(entry -> remove(entry, Notice.Gone.Why.WITHDRAWN));
        }
        Verdict<Granted> verdict = !applicant.isHard()
                ? new Verdict.Fits<>(new Granted(applicant.unreserved(), 0))
                : planner.revise(outlook -> admitHard(outlook, applicant, running.orElse(null)), Revision::outlook)
                        .then(revision -> new Verdict.Fits<>(new Granted(revision.entry(), revision.tellFromCycle())));
        return verdict.then(granted -> {
            Roster.Entry entry =
                    new Roster.Entry(remembered, granted.entry().stream(), !remembered.equals(applicant.asked()));
            registry.put(entry);
            observer.admitted(entry);
            return new Verdict.Fits<>(new Granted(entry, granted.tellFromCycle()));
        });
    }

    private static Verdict<Revision> admitHard(Outlook outlook, Applicant applicant, @Nullable StreamInfo old) {
        Admission admission =
                new Admission(outlook.timetable().rules(), outlook.timetable().policy());
        Requirements others =
                old == null ? outlook.requirements() : outlook.requirements().without(old);
        Verdict<Revision> verdict = applicant.terms() instanceof Terms.Periodic
                ? new PeriodicChange(admission, applicant, old).apply(outlook)
                : admitSporadic(outlook, others, applicant, old != null);
        return verdict.fits()
                ? verdict
                : new Verdict.Unfit<>(admission.withRemedy(verdict.reason(), others, applicant, outlook.end()));
    }

    /**
     * A sporadic guarantee rests on hard windows that may be shorter than those already planned, so it is told only once
     * they have passed. And a publisher keeps its old terms until it is told, so a change never lengthens them.
     */
    private static Verdict<Revision> admitSporadic(
            Outlook outlook, Requirements others, Applicant applicant, boolean running) {
        Timetable now = outlook.timetable();
        Applicant.Placed placed = applicant.place(outlook.bus(), others, outlook.end());
        return Timetable.prove(
                        now.rules(),
                        now.policy(),
                        placed.requirements(),
                        running ? now.hardWindowNs() : Timetable.Rules.NO_LIMIT)
                .then(timetable ->
                        new Verdict.Fits<>(new Revision(outlook.then(timetable), placed.entry(), outlook.end() + 1)));
    }
}
