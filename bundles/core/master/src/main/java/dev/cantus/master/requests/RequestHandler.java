package dev.cantus.master.requests;

import dev.cantus.master.dispatch.LeaderSession;
import dev.cantus.master.replication.PolicyVerifier;
import dev.cantus.master.tables.MasterObserver;
import dev.cantus.master.tables.MutableRoster;
import dev.cantus.master.tables.ReplicatedTables;
import dev.cantus.master.tables.TagTable;
import dev.cantus.master.tables.Update;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.Answer;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.HeldStream;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.control.Identity;
import dev.cantus.protocol.control.KeepAlive;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.support.text.Units;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * Carries out a node's request. It looks at the tables, and either answers or returns the update that they still lack.
 * When that is through, it is asked again.
 */
final class RequestHandler {
    private final MutableRoster rows;
    private final ReplicatedTables tables;
    private final LeaderSession session;
    private final SilentStreamDetector silentStreams;
    private final NodeNumbers numbers;
    private final TagCensus census;
    private final StreamRequests streamRequests;
    private final DirectoryServer directory;
    private final PolicyVerifier policies;
    private final MasterObserver observer;

    RequestHandler(
            ReplicatedTables tables,
            LeaderSession session,
            SilentStreamDetector silentStreams,
            NodeNumbers numbers,
            TagCensus census,
            StreamRequests streamRequests,
            PolicyVerifier policies,
            MasterObserver observer) {
        this.tables = tables;
        this.session = session;
        this.silentStreams = silentStreams;
        this.numbers = numbers;
        this.census = census;
        this.policies = policies;
        this.observer = observer;
        this.rows = tables.rows();
        this.streamRequests = streamRequests;
        this.directory = new DirectoryServer(rows, session, numbers);
    }

    /** Returns null if it has answered. */
    @Nullable
    Update serve(OpenRequest open) {
        Request request = open.request;
        if (request instanceof Request.Hello hello) {
            return hello(open, hello);
        } else if (request instanceof Request.Subscribe subscribe) {
            return subscribe(open, subscribe.subject());
        } else if (request instanceof Request.Announce announce) {
            return announce(open, announce.announcement());
        } else if (request instanceof Request.Withdraw withdraw) {
            return withdraw(open, withdraw.tag());
        } else if (request instanceof Request.Change change) {
            return admit(open, streamRequests.change(open.node, change));
        } else if (request instanceof Request.Remove remove) {
            return remove(open, remove.target());
        } else if (request instanceof Request.Replace replace) {
            return replace(open, replace);
        } else if (request instanceof Request.Holds holds) {
            census.onHolds(open.node, holds);
            return done(open);
        } else if (request instanceof Request.Restore restore) {
            return restore(open, restore);
        } else if (request instanceof Request.RestorePolicy restore) {
            return restorePolicy(open, restore.name());
        } else if (request instanceof Request.ForgetNode forget) {
            return forgetNode(open, forget.name());
        } else if (request instanceof Request.ForgetSubject forget) {
            return forgetSubject(open, forget.subject());
        } else if (request instanceof Request.Browse browse) {
            return answer(open, List.of(new Notice.Done(open.node, open.id, 0, 0, List.of(), directory.page(browse))));
        } else if (request instanceof Request.Subscriptions report) {
            directory.onReport(open.node, report);
            return done(open);
        } else if (request instanceof Request.Preview preview) {
            Optional<String> refusal = streamRequests.preview(open.node, preview.request());
            return refusal.isEmpty()
                    ? done(open)
                    : answer(open, List.of(new Notice.Refused(open.node, open.id, refusal.get())));
        }
        return refuse(open, "the request is malformed, or of a kind that this master does not know");
    }

    /** Answers if the update was the request's last. */
    void onOutcome(OpenRequest open, Update update, Answer answer) {
        open.streamsDoNotFit = answer instanceof Answer.Refused
                && update instanceof Update.Name name
                && !tables.streamsAffectedBy(name).isEmpty();
        if (open.streamsDoNotFit) {
            return;
        }
        if (answer instanceof Answer.Refused refused) {
            refuse(open, refused.reason());
        } else if (update instanceof Update.Admit admit) {
            grant(open, streamRequests.running(admit).orElseThrow().stream());
        } else if (update instanceof Update.Replace replace) {
            done(open);
            if (rows.hasNode(replace.node())) {
                numbers.assign(replace.node());
            }
        } else if (update instanceof Update.Remove) {
            session.queues().post(tables.lastNotices());
            if (open.request instanceof Request.Remove) {
                done(open);
            }
        } else if (update instanceof Update.Policy) {
            done(open);
        }
    }

    private @Nullable Update hello(OpenRequest open, Request.Hello hello) {
        Roster.Member member = rows.members().get(open.node);
        if (!member.equals(new Roster.Member(member.identity(), hello.name(), hello.leased(), hello.controller()))) {
            Update.Name name = new Update.Name(open.node, hello.name(), hello.leased(), hello.controller());
            List<Roster.Entry> affected = tables.streamsAffectedBy(name);
            return open.streamsDoNotFit && !affected.isEmpty()
                    ? removal(affected.get(affected.size() - 1).stream(), Notice.Gone.Why.RECLAIMED)
                    : name;
        }
        silentStreams.onRestart(open.node);
        numbers.onHello(open.node);
        census.onHello(open.node);
        directory.onHello(open.node);
        observer.joined(open.node, hello.name());
        List<HeldStream> held = rows.streamsOf(open.node).stream()
                .filter(entry -> hello.leased())
                .flatMap(entry ->
                        HeldStream.of(entry, bus().cycleNs(), session.handoff().nextCycle()).stream())
                .limit(Notice.Done.MAX_HELD)
                .toList();
        return answer(open, List.of(new Notice.Done(open.node, open.id, 0, 0, held)));
    }

    private @Nullable Update subscribe(OpenRequest open, String subject) {
        OptionalInt tag = rows.tags().find(subject, 0);
        if (tag.isEmpty()) {
            return rows.tags().freeCount() > 0 ? new Update.Bind(subject) : refuse(open, TagTable.FULL);
        }
        census.onSubscribed(open.node, tag.getAsInt());
        directory.onSubscribed(open.node, tag.getAsInt());
        return done(
                open,
                tag.getAsInt(),
                rows.streamsOf(subject).stream().map(Roster.Entry::stream).toList());
    }

    /** The same announcement again finds the stream as it is, with any change that an operator has made to it. */
    private @Nullable Update announce(OpenRequest open, Announcement asked) {
        Optional<Roster.Entry> known = rows.find(open.node, asked.subject(), asked.ordinal());
        return known.isPresent() && known.get().asked().equals(asked)
                ? grant(open, known.get().stream())
                : admit(open, new Verdict.Fits<>(new Update.Admit(open.node, asked, asked)));
    }

    private @Nullable Update withdraw(OpenRequest open, int tag) {
        if (rows.find(open.node, tag).isPresent()) {
            return new Update.Remove(open.node, tag, Notice.Gone.Why.WITHDRAWN);
        }
        census.onWithdrawn(open.node, tag);
        return done(open);
    }

    /** The publisher may not have joined yet. It then finds its stream reserved, with the operator's times. */
    private @Nullable Update restore(OpenRequest open, Request.Restore restore) {
        Announcement asked = restore.asked();
        OptionalInt node = rows.numberOf(restore.identity());
        if (node.isEmpty()) {
            return rows.hasFreeNumber() ? new Update.Enrol(restore.identity()) : refuse(open, "no node number is left");
        }
        if (rows.find(node.getAsInt(), asked.subject(), asked.ordinal())
                .filter(entry -> !entry.asked().equals(asked))
                .isPresent()) {
            return refuse(open, "its publisher has asked for other terms");
        }
        Request.Target target = new Request.Target(asked.subject(), Request.Target.ANY, asked.ordinal());
        return admit(
                open,
                streamRequests.change(
                        new Request.Change(target, restore.intervalNs(), restore.deadlineNs()),
                        node.getAsInt(),
                        asked.terms(),
                        asked));
    }

    private @Nullable Update restorePolicy(OpenRequest open, String name) {
        Verdict<Update.Policy> update =
                policies.named(name).map(policies::screen).orElse(new Verdict.Unfit<>("the leader lacks that policy"));
        return update.fits() ? update.get() : refuse(open, update.reason());
    }

    private @Nullable Update remove(OpenRequest open, Request.Target target) {
        Verdict<Roster.Entry> chosen = rows.choose(open.node, target);
        return chosen.fits() ? removal(chosen.get().stream(), Notice.Gone.Why.REMOVED) : refuse(open, chosen.reason());
    }

    /** The successor's own streams go first, since it will announce them again under its new number. */
    private @Nullable Update replace(OpenRequest open, Request.Replace asked) {
        Verdict<Update.Replace> replace = rows.succession(asked.node(), asked.successor(), silentStreams::isHeard);
        return replace.fits()
                ? afterStreamsOf(replace.get().successor(), replace.get())
                : refuse(open, replace.reason());
    }

    /** A node that is away may come back and use its number, so that stays reserved until its lease has run out. */
    private @Nullable Update forgetNode(OpenRequest open, String name) {
        int node = rows.numberOf(Identity.of(name)).orElse(MutableRoster.NONE_LEFT);
        if (node == MutableRoster.NONE_LEFT) {
            return refuse(open, "no node named " + name + " has joined");
        }
        if (silentStreams.isHeard(node) || node == open.node) {
            return refuse(
                    open,
                    name + " may still be on the bus; take it off, and ask again after "
                            + Units.time(2L * KeepAlive.intervalCycles(bus()) * bus().cycleNs()));
        }
        if (!rows.members().get(node).leased() || numbers.leaseLeft(node) <= 0) {
            return afterStreamsOf(node, Update.Replace.forgetting(node));
        }
        for (Roster.Entry entry : rows.streamsOf(node)) {
            if (entry.stream().terms().channelClass() == ChannelClass.HRT) {
                return removal(entry.stream(), Notice.Gone.Why.RECLAIMED);
            }
        }
        numbers.releaseAfterLease(node);
        return done(open);
    }

    private @Nullable Update forgetSubject(OpenRequest open, String subject) {
        OptionalInt tag = rows.tags().find(subject, 0);
        if (tag.isEmpty()) {
            return refuse(open, "the master knows no subject " + subject);
        }
        if (!rows.streamsOf(subject).isEmpty()) {
            return refuse(
                    open,
                    rows.nameOf(rows.streamsOf(subject).get(0).stream().node())
                            + " still publishes it; remove that stream first");
        }
        OptionalInt holder = census.unleasedHolderOf(tag.getAsInt());
        if (holder.isPresent()) {
            return refuse(
                    open,
                    rows.nameOf(holder.getAsInt())
                            + " runs release 1.0 and may still subscribe to it; restart or forget that node first");
        }
        census.want();
        return done(open);
    }

    private Update afterStreamsOf(int node, Update update) {
        List<Roster.Entry> streams = rows.streamsOf(node);
        return streams.isEmpty() ? update : removal(streams.get(0).stream(), Notice.Gone.Why.WITHDRAWN);
    }

    private @Nullable Update admit(OpenRequest open, Verdict<Update.Admit> asked) {
        Optional<String> objection = asked.fits() ? streamRequests.objection(asked.get()) : Optional.of(asked.reason());
        if (objection.isPresent()) {
            return refuse(open, objection.get());
        }
        return streamRequests
                .displaced(asked.get())
                .map(old -> removal(old, Notice.Gone.Why.WITHDRAWN))
                .orElse(asked.get());
    }

    private static Update removal(StreamInfo stream, Notice.Gone.Why why) {
        return new Update.Remove(stream.node(), stream.tag(), why);
    }

    private @Nullable Update grant(OpenRequest open, StreamInfo stream) {
        silentStreams.onAnnounced(stream);
        census.onAnnounced(stream);
        return answer(
                open,
                List.of(
                        new Notice.Described(stream),
                        new Notice.Done(
                                open.node, open.id, stream.subjectTag(), 1, List.of(), directory.naming(stream))));
    }

    private @Nullable Update done(OpenRequest open) {
        return done(open, 0, List.of());
    }

    private @Nullable Update done(OpenRequest open, int subjectTag, List<StreamInfo> streams) {
        List<Notice> notices = new ArrayList<>();
        streams.forEach(stream -> notices.add(new Notice.Described(stream)));
        notices.add(new Notice.Done(open.node, open.id, subjectTag, streams.size()));
        return answer(open, notices);
    }

    private @Nullable Update refuse(OpenRequest open, String reason) {
        if (open.request != null) {
            observer.refused(open.request, reason);
        }
        return answer(open, List.of(new Notice.Refused(open.node, open.id, reason)));
    }

    /** Returns null, as {@link #serve} then does. */
    private @Nullable Update answer(OpenRequest open, List<Notice> notices) {
        open.answer = session.queues().post(open.node, notices);
        return null;
    }

    private BusParameters bus() {
        return session.start().bus();
    }
}
