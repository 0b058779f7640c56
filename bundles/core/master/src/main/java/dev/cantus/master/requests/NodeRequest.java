package dev.cantus.master.requests;

import dev.cantus.master.dispatch.ControlQueues;
import dev.cantus.master.replication.UpdateCoordinator;
import dev.cantus.master.tables.CandidateStream;
import dev.cantus.master.tables.MasterObserver;
import dev.cantus.master.tables.MutableRoster;
import dev.cantus.master.tables.ReplicatedTables;
import dev.cantus.master.tables.Update;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.Answer;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.control.ControlWord;
import dev.cantus.scheduling.analysis.Verdict;
import java.util.List;
import java.util.Optional;

/**
 * One request of one node, while the leader carries it out. It looks at the tables, and either answers or begins the
 * update that they still lack. When that is through, it looks again.
 */
final class NodeRequest implements UpdateCoordinator.Requester {
    private final int node;
    private final int id;
    private final Request request;
    private final ReplicatedTables tables;
    private final MutableRoster rows;
    private final UpdateCoordinator updates;
    private final SilentStreamDetector silentStreams;
    private final BusParameters bus;
    private final ControlQueues queues;
    private final MasterObserver observer;

    NodeRequest(
            int node,
            Request.Numbered numbered,
            ReplicatedTables tables,
            UpdateCoordinator updates,
            SilentStreamDetector silentStreams,
            BusParameters bus,
            ControlQueues queues,
            MasterObserver observer) {
        this.node = node;
        this.id = numbered.id();
        this.request = numbered.request();
        this.tables = tables;
        this.rows = tables.rows();
        this.updates = updates;
        this.silentStreams = silentStreams;
        this.bus = bus;
        this.queues = queues;
        this.observer = observer;
    }

    void proceed() {
        if (request instanceof Request.Hello hello) {
            hello(hello.name());
        } else if (request instanceof Request.Subscribe subscribe) {
            subscribe(subscribe.subject());
        } else if (request instanceof Request.Announce announce) {
            announce(announce.announcement());
        } else if (request instanceof Request.Withdraw withdraw) {
            withdraw(withdraw.tag());
        } else if (request instanceof Request.Change change) {
            change(change);
        } else if (request instanceof Request.Remove remove) {
            remove(remove.target());
        } else if (request instanceof Request.Replace replace) {
            replace(replace);
        }
    }

    @Override
    public void onOutcome(Update update, Answer answer) {
        if (answer instanceof Answer.Refused refused) {
            refuse(refused.reason());
        } else if (update instanceof Update.Admit admit) {
            grant(running(admit).orElseThrow().stream());
        } else if (update instanceof Update.Replace replace) {
            done(0, List.of());
            queues.assignments.offer(ControlWord.assign(rows.identityOf(replace.node()), replace.node()));
        } else if (update instanceof Update.Remove) {
            tables.lastNotices().forEach(queues::post);
            if (request instanceof Request.Remove) {
                done(0, List.of());
            } else {
                proceed();
            }
        } else {
            proceed();
        }
    }

    private void hello(String name) {
        if (!rows.nameOf(node).equals(name)) {
            begin(new Update.Name(node, name));
            return;
        }
        silentStreams.onRestart(node);
        observer.joined(node, name);
        done(0, List.of());
    }

    private void subscribe(String subject) {
        Verdict<Integer> tag = rows.tagOf(subject);
        if (tag.fits()) {
            done(
                    tag.get(),
                    rows.streamsOf(subject).stream().map(Roster.Entry::stream).toList());
        } else if (rows.hasFreeTag()) {
            begin(new Update.Bind(subject));
        } else {
            refuse(tag.reason());
        }
    }

    /** The same announcement again finds the stream as it is, with any change that an operator has made to it. */
    private void announce(Announcement asked) {
        Optional<Roster.Entry> known = rows.find(node, asked.subject(), asked.ordinal());
        if (known.isPresent() && known.get().asked().equals(asked)) {
            grant(known.get().stream());
        } else {
            admit(new Update.Admit(node, asked, asked));
        }
    }

    private void withdraw(int tag) {
        if (rows.find(node, tag).isPresent()) {
            begin(new Update.Remove(node, tag, Notice.Gone.Why.WITHDRAWN));
        } else {
            done(0, List.of());
        }
    }

    private void change(Request.Change change) {
        Verdict<Roster.Entry> chosen = rows.choose(node, change.target());
        if (!chosen.fits()) {
            refuse(chosen.reason());
            return;
        }
        Roster.Entry entry = chosen.get();
        Announcement wanted;
        try {
            wanted = CandidateStream.of(entry)
                    .on(change.applyTo(entry.stream().terms(), entry.asked().terms()))
                    .asked();
        } catch (IllegalArgumentException e) {
            refuse(String.valueOf(e.getMessage()));
            return;
        }
        admit(new Update.Admit(entry.stream().node(), wanted, change.target().isOwn() ? wanted : entry.asked()));
    }

    private void remove(Request.Target target) {
        Verdict<Roster.Entry> chosen = rows.choose(node, target);
        if (chosen.fits()) {
            beginRemoval(chosen.get().stream(), Notice.Gone.Why.REMOVED);
        } else {
            refuse(chosen.reason());
        }
    }

    /** The successor's own streams go first, since it will announce them again under its new number. */
    private void replace(Request.Replace asked) {
        Verdict<Update.Replace> replace = rows.succession(asked.node(), asked.successor(), silentStreams::isHeard);
        if (!replace.fits()) {
            refuse(replace.reason());
            return;
        }
        List<Roster.Entry> interim = rows.streamsOf(replace.get().successor());
        if (interim.isEmpty()) {
            begin(replace.get());
        } else {
            beginRemoval(interim.get(0).stream(), Notice.Gone.Why.WITHDRAWN);
        }
    }

    private void admit(Update.Admit admit) {
        Announcement wanted = admit.wanted();
        Optional<String> objection = rows.objection(admit.node(), wanted)
                .or(() -> new CandidateStream(admit.node(), 0, 0, wanted).misfit(bus));
        StreamInfo old = running(admit).map(Roster.Entry::stream).orElse(null);
        if (objection.isPresent()) {
            refuse(objection.get());
        } else if (old != null
                && !new CandidateStream(old.node(), old.tag(), old.subjectTag(), wanted).differsInTimesAlone(old)) {
            // Only a publisher that has started afresh can ask for another kind of stream, so the old is not in use.
            beginRemoval(old, Notice.Gone.Why.WITHDRAWN);
        } else {
            begin(admit);
        }
    }

    private Optional<Roster.Entry> running(Update.Admit admit) {
        return rows.find(admit.node(), admit.wanted().subject(), admit.wanted().ordinal());
    }

    private void beginRemoval(StreamInfo stream, Notice.Gone.Why why) {
        begin(new Update.Remove(stream.node(), stream.tag(), why));
    }

    private void begin(Update update) {
        updates.begin(update, null, this);
    }

    private void grant(StreamInfo stream) {
        silentStreams.onAnnounced(stream);
        done(stream.subjectTag(), List.of(stream));
    }

    private void done(int subjectTag, List<StreamInfo> streams) {
        streams.forEach(stream -> queues.post(new Notice.Described(stream)));
        queues.post(new Notice.Done(node, id, subjectTag, streams.size()));
    }

    private void refuse(String reason) {
        observer.refused(request, reason);
        queues.post(new Notice.Refused(node, id, reason));
    }
}
