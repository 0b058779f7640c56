package dev.cantus.master;

import dev.cantus.node.core.Loss;
import dev.cantus.node.core.Losses;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.ControlCodec;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Signal;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.scheduling.analysis.Requirements;
import dev.cantus.scheduling.analysis.Timetable;
import dev.cantus.scheduling.analysis.Verdict;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** Answers the nodes: hands out numbers and tags, and has hard streams admitted. It runs on the planner's thread. */
final class Broker {
    private final Registry registry;
    private final Planner planner;
    private final Mail mail;
    private final Master.Observer observer;
    private final Losses losses;
    private final List<Held> held = new ArrayList<>();

    /** An answer that waits for the cycle from which it is true. */
    private record Held(long untilCycle, int node, int requestId, StreamInfo stream) {}

    Broker(Registry registry, Planner planner, Mail mail, Master.Observer observer, Losses losses) {
        this.registry = registry;
        this.planner = planner;
        this.mail = mail;
        this.observer = observer;
        this.losses = losses;
    }

    /** Handles one request, if one waits, and returns whether it had anything to say. */
    boolean work() {
        boolean spoke = releaseHeld();
        for (Long identity = mail.newcomers.poll(); identity != null; identity = mail.newcomers.poll()) {
            int number = registry.enrol(identity);
            spoke |= mail.assignments.offer(
                    Signal.assign(identity, number == Registry.NONE_LEFT ? Identifier.ANONYMOUS : number));
        }
        Mail.Letter letter = mail.notices.size() < Mail.BACKED_UP ? mail.requests.poll() : null;
        if (letter == null) {
            return spoke;
        }
        Request.Numbered request;
        try {
            request = ControlCodec.decodeRequest(letter.bytes);
        } catch (IllegalArgumentException e) {
            losses.add(Loss.BAD_FRAME, 1);
            return true;
        }
        if (registry.hasNode(letter.node)) {
            handle(letter.node, request.id(), request.request());
        } else {
            losses.add(Loss.BAD_FRAME, 1);
        }
        return true;
    }

    private void handle(int node, int id, Request request) {
        if (request instanceof Request.Hello hello) {
            registry.name(node, hello.name());
            observer.joined(node, hello.name());
            answer(node, id, 0, List.of());
        } else if (request instanceof Request.Subscribe subscribe) {
            Verdict<Integer> tag = registry.bind(subscribe.subject(), 0);
            if (tag.fits()) {
                answer(
                        node,
                        id,
                        tag.get(),
                        registry.streamsOf(subscribe.subject()).stream()
                                .map(Roster.Entry::stream)
                                .toList());
            } else {
                refuse(node, id, subscribe.subject(), tag.reason());
            }
        } else if (request instanceof Request.Announce announce) {
            Verdict<Roster.Entry> verdict = announce(node, announce.announcement());
            if (verdict.fits()) {
                StreamInfo stream = verdict.get().stream();
                // A sporadic stream's guarantee rests on hard windows that may be shorter than those already planned.
                held.add(new Held(
                        stream.terms() instanceof Terms.Sporadic ? stream.firstCycle() + 1 : 0, node, id, stream));
                releaseHeld();
            } else {
                refuse(node, id, announce.announcement().subject(), verdict.reason());
            }
        } else {
            registry.find(node, ((Request.Withdraw) request).tag()).ifPresent(this::remove);
            answer(node, id, 0, List.of());
        }
    }

    private Verdict<Roster.Entry> announce(int node, Announcement asked) {
        Optional<Roster.Entry> known = registry.find(node, asked.subject(), asked.ordinal());
        if (known.isPresent() && known.get().asked().equals(asked)) {
            return new Verdict.Fits<>(known.get());
        }
        Verdict<Roster.Entry> verdict = registry.apply(node, asked)
                .then(applicant -> applicant
                        .misfit(planner.timetable().rules().bus())
                        .<Verdict<Roster.Entry>>map(Verdict.Unfit::new)
                        .orElseGet(() -> admit(applicant, known)));
        if (verdict.fits()) {
            registry.put(verdict.get());
            observer.admitted(verdict.get());
        }
        return verdict;
    }

    private Verdict<Roster.Entry> admit(Applicant applicant, Optional<Roster.Entry> replaced) {
        if (!applicant.isHard()) {
            replaced.ifPresent(this::remove);
            return new Verdict.Fits<>(applicant.unreserved());
        }
        return planner.revise(
                        (timetable, live) -> {
                            Admission admission = new Admission(timetable.rules(), timetable.policy());
                            Requirements others = replaced.map(
                                            entry -> timetable.at(live).without(entry.stream()))
                                    .orElseGet(() -> timetable.at(live));
                            Verdict<Admission.Admitted> verdict = admission.admit(others, applicant, live.cycle());
                            return verdict.fits()
                                    ? verdict
                                    : new Verdict.Unfit<Admission.Admitted>(
                                            admission.withRemedy(verdict.reason(), others, applicant, live.cycle()));
                        },
                        Admission.Admitted::timetable)
                .then(admitted -> new Verdict.Fits<>(admitted.entry()));
    }

    private void remove(Roster.Entry entry) {
        StreamInfo stream = entry.stream();
        if (stream.terms().channelClass() == ChannelClass.HRT) {
            planner.revise(
                    (timetable, live) -> {
                        Verdict<Timetable> without = Timetable.prove(
                                timetable.rules(),
                                timetable.policy(),
                                timetable.at(live).without(stream));
                        return without.fits() ? without : new Verdict.Fits<>(timetable.retire(stream, live));
                    },
                    Function.identity());
        }
        registry.remove(entry);
        held.removeIf(answer -> answer.stream().equals(stream));
        send(new Notice.Gone(stream.node(), stream.tag()));
        observer.removed(entry);
    }

    private boolean releaseHeld() {
        long next = planner.exchange().nextCycle();
        List<Held> due = held.isEmpty()
                ? List.of()
                : held.stream().filter(answer -> answer.untilCycle() <= next).toList();
        held.removeAll(due);
        due.forEach(answer ->
                answer(answer.node(), answer.requestId(), answer.stream().subjectTag(), List.of(answer.stream())));
        return !due.isEmpty();
    }

    private void answer(int node, int id, int subjectTag, List<StreamInfo> streams) {
        streams.forEach(stream -> send(new Notice.Described(stream)));
        send(new Notice.Done(node, id, subjectTag, streams.size()));
    }

    private void refuse(int node, int id, String subject, String reason) {
        observer.refused(subject, reason);
        send(new Notice.Refused(node, id, reason));
    }

    private void send(Notice notice) {
        mail.notices.add(ControlCodec.encode(notice));
    }
}
