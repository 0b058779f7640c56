package dev.cantus.master;

import dev.cantus.node.spi.Loss;
import dev.cantus.node.spi.LossCounters;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.ControlCodec;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Identity;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Signal;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.Verdict;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Answers the nodes and the operator, one request at a time, by turning each into updates. It runs on the planner's thread. */
final class Broker {
    private static final int MAX_WAITING_JOBS = 256;

    private final Tables tables;
    private final Registry registry;
    private final Updater updater;
    private final Silence silence;
    private final BusParameters bus;
    private final Mail mail;
    private final Master.Observer observer;
    private final LossCounters losses;
    private final Deque<OwnJob> ownJobs = new ArrayDeque<>();

    /** An update that this gateway asks for itself. */
    private record OwnJob(
            Update update, @Nullable SchedulingPolicy policy, CompletableFuture<Optional<String>> refusal) {}

    Broker(
            Tables tables,
            Updater updater,
            Silence silence,
            BusParameters bus,
            Mail mail,
            Master.Observer observer,
            LossCounters losses) {
        this.tables = tables;
        this.registry = tables.registry();
        this.updater = updater;
        this.silence = silence;
        this.bus = bus;
        this.mail = mail;
        this.observer = observer;
        this.losses = losses;
    }

    /** Queues an update, and answers with nothing or with why not. */
    CompletableFuture<Optional<String>> submit(Update update, @Nullable SchedulingPolicy policy) {
        if (ownJobs.size() == MAX_WAITING_JOBS) {
            return CompletableFuture.completedFuture(Optional.of("the master is too busy"));
        }
        ownJobs.add(new OwnJob(update, policy, new CompletableFuture<>()));
        return ownJobs.getLast().refusal();
    }

    /** This master no longer leads. */
    void abandon() {
        updater.abandon();
        ownJobs.forEach(job -> job.refusal().complete(Optional.of("another master has taken over")));
    }

    /** Takes one step, and returns whether there was one to take. */
    boolean work() {
        if (updater.work()) {
            return true;
        }
        // A backup that has restarted needs its number back to say so, and an update may be waiting for it.
        Long returning = mail.newcomers.peek();
        if (returning != null
                && updater.isWaitingForBackups()
                && registry.numberOf(returning).isPresent()) {
            enrol(mail.newcomers.remove());
            return true;
        }
        if (!updater.isIdle() || mail.notices.size() >= Mail.BACKED_UP) {
            return false;
        }
        OwnJob job = ownJobs.poll();
        if (job != null) {
            updater.begin(
                    job.update(),
                    job.policy(),
                    verdict ->
                            job.refusal().complete(verdict.fits() ? Optional.empty() : Optional.of(verdict.reason())));
            return true;
        }
        Long identity = mail.newcomers.poll();
        if (identity != null) {
            enrol(identity);
            return true;
        }
        Mail.Letter letter = mail.requests.poll();
        if (letter != null) {
            silence.onRequest();
            read(letter);
            return true;
        }
        Optional<Roster.Entry> abandoned = silence.nextToReclaim();
        abandoned.ifPresent(entry -> remove(entry, Notice.Gone.Why.RECLAIMED, () -> {}));
        return abandoned.isPresent();
    }

    private void enrol(long identity) {
        Runnable assign = () -> mail.assignments.offer(
                Signal.assign(identity, registry.numberOf(identity).orElse(Identifier.ANONYMOUS)));
        updateIf(registry.numberOf(identity).isEmpty() && registry.hasFreeNumber(), new Update.Enrol(identity), assign);
    }

    private void read(Mail.Letter letter) {
        Request.Numbered request;
        try {
            request = ControlCodec.decodeRequest(letter.bytes);
        } catch (IllegalArgumentException e) {
            losses.add(Loss.BAD_FRAME, 1);
            return;
        }
        if (request.request() instanceof Request.Hello hello
                && registry.numberOf(Identity.of(hello.name())).orElse(-1) != letter.node) {
            // Its number is from a leader whose tables have not survived.
            enrol(Identity.of(hello.name()));
        } else if (registry.hasNode(letter.node)) {
            new Caller(letter.node, request).handle();
        } else {
            losses.add(Loss.BAD_FRAME, 1);
        }
    }

    /** Goes on after an update that cannot be refused, or at once if it is not needed. */
    private void updateIf(boolean needed, Update update, Runnable then) {
        if (needed) {
            updater.begin(update, null, verdict -> {
                if (verdict.fits()) {
                    then.run();
                }
            });
        } else {
            then.run();
        }
    }

    private void remove(Roster.Entry entry, Notice.Gone.Why why, Runnable then) {
        updateIf(true, new Update.Remove(entry.stream().node(), entry.stream().tag(), why), () -> {
            tables.lastNotices().forEach(mail::post);
            then.run();
        });
    }

    /** One request of one node. */
    private final class Caller {
        private final int node;
        private final int id;
        private final Request request;

        Caller(int node, Request.Numbered numbered) {
            this.node = node;
            this.id = numbered.id();
            this.request = numbered.request();
        }

        void handle() {
            if (request instanceof Request.Hello hello) {
                updateIf(!registry.nameOf(node).equals(hello.name()), new Update.Name(node, hello.name()), () -> {
                    silence.onRestart(node);
                    observer.joined(node, hello.name());
                    done(0, List.of());
                });
            } else if (request instanceof Request.Subscribe subscribe) {
                subscribe(subscribe.subject());
            } else if (request instanceof Request.Announce announce) {
                announce(announce.announcement());
            } else if (request instanceof Request.Withdraw withdraw) {
                registry.find(node, withdraw.tag())
                        .ifPresentOrElse(entry -> remove(entry, Notice.Gone.Why.WITHDRAWN, this::done), this::done);
            } else if (request instanceof Request.Change change) {
                orRefuse(registry.choose(node, change.target()), entry -> change(entry, change));
            } else if (request instanceof Request.Remove remove) {
                orRefuse(
                        registry.choose(node, remove.target()),
                        entry -> remove(entry, Notice.Gone.Why.REMOVED, this::done));
            } else if (request instanceof Request.Replace replace) {
                orRefuse(registry.succession(replace.node(), replace.successor(), silence::isHeard), this::replace);
            }
        }

        private void subscribe(String subject) {
            Runnable answer = () -> orRefuse(
                    registry.tagOf(subject),
                    tag -> done(
                            tag,
                            registry.streamsOf(subject).stream()
                                    .map(Roster.Entry::stream)
                                    .toList()));
            updateIf(!registry.tagOf(subject).fits() && registry.hasFreeTag(), new Update.Bind(subject), answer);
        }

        /** The same announcement again finds the stream as it is, with any change that an operator has made to it. */
        private void announce(Announcement asked) {
            Optional<Roster.Entry> known = registry.find(node, asked.subject(), asked.ordinal());
            if (known.isPresent() && known.get().asked().equals(asked)) {
                grant(known.get().stream());
            } else {
                admit(new Update.Admit(node, asked, asked));
            }
        }

        private void change(Roster.Entry entry, Request.Change change) {
            Announcement wanted;
            try {
                wanted = Applicant.of(entry)
                        .on(change.applyTo(entry.stream().terms(), entry.asked().terms()))
                        .asked();
            } catch (IllegalArgumentException e) {
                refuse(String.valueOf(e.getMessage()));
                return;
            }
            admit(new Update.Admit(
                    entry.stream().node(), wanted, change.target().isOwn() ? wanted : entry.asked()));
        }

        private void admit(Update.Admit admit) {
            Announcement wanted = admit.wanted();
            Optional<String> objection = registry.objection(admit.node(), wanted)
                    .or(() -> new Applicant(admit.node(), 0, 0, wanted).misfit(bus));
            Optional<Roster.Entry> other = registry.find(admit.node(), wanted.subject(), wanted.ordinal())
                    .filter(known -> !new Applicant(
                                    admit.node(),
                                    known.stream().tag(),
                                    known.stream().subjectTag(),
                                    wanted)
                            .differsInTimesAlone(known.stream()));
            if (objection.isPresent()) {
                refuse(objection.get());
            } else if (other.isPresent()) {
                // Only a publisher that has started afresh can ask for another kind of stream, so the old is not in
                // use.
                remove(other.get(), Notice.Gone.Why.WITHDRAWN, () -> admit(admit));
            } else {
                updater.begin(
                        admit,
                        null,
                        verdict ->
                                orRefuse(
                                        verdict,
                                        unused -> grant(registry
                                                .find(admit.node(), wanted.subject(), wanted.ordinal())
                                                .orElseThrow()
                                                .stream())));
            }
        }

        /** The successor's own streams go first, since it will announce them again under its new number. */
        private void replace(Update.Replace replace) {
            List<Roster.Entry> interim = registry.streamsOf(replace.successor());
            if (!interim.isEmpty()) {
                updateIf(
                        true,
                        new Update.Remove(
                                replace.successor(), interim.get(0).stream().tag(), Notice.Gone.Why.WITHDRAWN),
                        () -> {
                            tables.lastNotices().forEach(mail::post);
                            replace(replace);
                        });
                return;
            }
            updateIf(true, replace, () -> {
                done();
                mail.assignments.offer(Signal.assign(registry.identityOf(replace.node()), replace.node()));
            });
        }

        private void grant(StreamInfo stream) {
            silence.onAnnounced(stream);
            done(stream.subjectTag(), List.of(stream));
        }

        private void done() {
            done(0, List.of());
        }

        private void done(int subjectTag, List<StreamInfo> streams) {
            streams.forEach(stream -> mail.post(new Notice.Described(stream)));
            mail.post(new Notice.Done(node, id, subjectTag, streams.size()));
        }

        private <T> void orRefuse(Verdict<T> verdict, Consumer<T> then) {
            if (verdict.fits()) {
                then.accept(verdict.get());
            } else {
                refuse(verdict.reason());
            }
        }

        private void refuse(String reason) {
            observer.refused(request, reason);
            mail.post(new Notice.Refused(node, id, reason));
        }
    }
}
