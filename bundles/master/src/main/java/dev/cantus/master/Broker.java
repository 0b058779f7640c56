package dev.cantus.master;

import dev.cantus.node.core.Loss;
import dev.cantus.node.core.Losses;
import dev.cantus.protocol.ControlCodec;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Signal;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.scheduling.analysis.Verdict;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Answers the nodes, one request at a time, on the planner's thread. Nothing is acknowledged before the observer has had
 * the chance to store it.
 */
final class Broker {
    private final Registry registry;
    private final Planner planner;
    private final StreamTable streams;
    private final Silence silence;
    private final Mail mail;
    private final Master.Observer observer;
    private final Losses losses;
    private final List<Notice> answer = new ArrayList<>();
    private long answerFromCycle;
    private long savedRevision = -1;

    Broker(Registry registry, Planner planner, Silence silence, Mail mail, Master.Observer observer, Losses losses) {
        this.registry = registry;
        this.planner = planner;
        this.streams = new StreamTable(registry, planner, observer, answer::add);
        this.silence = silence;
        this.mail = mail;
        this.observer = observer;
        this.losses = losses;
    }

    /** An earlier master may have stored its last change and stopped before it could tell of it. */
    void repeatLastChange() {
        List<Roster.Entry> all = registry.roster().streams();
        if (!all.isEmpty()) {
            answer.add(new Notice.Described(all.get(all.size() - 1).stream()));
        }
    }

    /** Takes one step, and returns whether there was one to take. */
    boolean work() {
        if (!answer.isEmpty()) {
            return sendAnswer();
        }
        Long identity = mail.newcomers.poll();
        if (identity != null) {
            int number = registry.enrol(identity);
            save();
            mail.assignments.offer(
                    Signal.assign(identity, number == Registry.NONE_LEFT ? Identifier.ANONYMOUS : number));
            return true;
        }
        if (mail.notices.size() >= Mail.BACKED_UP) {
            return false;
        }
        Mail.Letter letter = mail.requests.poll();
        if (letter != null) {
            silence.onRequest();
            read(letter);
            return true;
        }
        Optional<Roster.Entry> abandoned = silence.nextToReclaim();
        abandoned.ifPresent(entry -> streams.remove(entry, Notice.Gone.Why.RECLAIMED));
        return abandoned.isPresent();
    }

    void save() {
        if (savedRevision != registry.revision()) {
            savedRevision = registry.revision();
            observer.changed(registry::roster);
        }
    }

    private boolean sendAnswer() {
        save();
        if (planner.exchange().nextCycle() < answerFromCycle) {
            return false;
        }
        answer.forEach(notice -> mail.notices.add(ControlCodec.encode(notice)));
        answer.clear();
        return true;
    }

    private void read(Mail.Letter letter) {
        Request.Numbered request;
        try {
            request = ControlCodec.decodeRequest(letter.bytes);
        } catch (IllegalArgumentException e) {
            losses.add(Loss.BAD_FRAME, 1);
            return;
        }
        if (!registry.hasNode(letter.node)) {
            losses.add(Loss.BAD_FRAME, 1);
            return;
        }
        Verdict<Done> verdict = handle(letter.node, request.request());
        if (verdict.fits()) {
            verdict.get().streams().forEach(stream -> answer.add(new Notice.Described(stream)));
            answer.add(new Notice.Done(
                    letter.node,
                    request.id(),
                    verdict.get().subjectTag(),
                    verdict.get().streams().size()));
        } else {
            observer.refused(request.request(), verdict.reason());
            answer.add(new Notice.Refused(letter.node, request.id(), verdict.reason()));
        }
    }

    private record Done(int subjectTag, List<StreamInfo> streams) {
        static final Verdict<Done> NOTHING_TO_TELL = new Verdict.Fits<>(new Done(0, List.of()));
    }

    private Verdict<Done> handle(int node, Request request) {
        if (request instanceof Request.Hello hello) {
            registry.name(node, hello.name());
            silence.onRestart(node);
            observer.joined(node, hello.name());
        } else if (request instanceof Request.Subscribe subscribe) {
            return registry.bind(subscribe.subject(), 0)
                    .then(tag -> new Verdict.Fits<>(new Done(
                            tag,
                            registry.streamsOf(subscribe.subject()).stream()
                                    .map(Roster.Entry::stream)
                                    .toList())));
        } else if (request instanceof Request.Announce announce) {
            return streams.announce(node, announce.announcement()).then(this::grant);
        } else if (request instanceof Request.Withdraw withdraw) {
            registry.find(node, withdraw.tag()).ifPresent(entry -> streams.remove(entry, Notice.Gone.Why.WITHDRAWN));
        } else if (request instanceof Request.Change change) {
            return registry.choose(node, change.target())
                    .then(entry -> streams.change(entry, change, change.target().isOwn()))
                    .then(this::grant);
        } else {
            return registry.choose(node, ((Request.Remove) request).target()).then(entry -> {
                streams.remove(entry, Notice.Gone.Why.REMOVED);
                return Done.NOTHING_TO_TELL;
            });
        }
        return Done.NOTHING_TO_TELL;
    }

    private Verdict<Done> grant(StreamTable.Granted granted) {
        StreamInfo stream = granted.entry().stream();
        silence.onAnnounced(stream);
        answerFromCycle = granted.tellFromCycle();
        return new Verdict.Fits<>(new Done(stream.subjectTag(), List.of(stream)));
    }
}
