package dev.cantus.master.tables;

import static java.util.Objects.requireNonNull;

import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.trigger.LeaderPage;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.budget.DeviceTraffic;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What an update does to the roster, which is the same on every master. The leader's admission, or on a backup the
 * leader's verdict, comes between {@link #prepare} and {@link #apply}.
 */
public final class ReplicatedTables {
    /**
     * An update with what the tables make of it.
     *
     * @param candidate the stream that it admits
     * @param running the stream that it changes or removes
     */
    public record Prepared(Update update, @Nullable CandidateStream candidate, Roster.@Nullable Entry running) {
        @Nullable
        public StreamInfo old() {
            return running == null ? null : running.stream();
        }

        /** Returns whether it takes a new proven set. */
        public boolean reschedules() {
            return update instanceof Update.Policy
                    || update instanceof Update.DeclareDevices
                    || (candidate != null && candidate.isHard())
                    || (running != null && running.stream().terms().channelClass() == ChannelClass.HRT);
        }
    }

    private final MutableRoster rows;
    private final MasterObserver observer;
    private Update.Policy policy;
    private int revision;
    private List<Notice> lastNotices = List.of();

    public ReplicatedTables(
            Roster roster, Update.Policy policy, int revision, DeviceTraffic devices, MasterObserver observer) {
        this.rows = new MutableRoster(roster);
        this.policy = policy;
        this.revision = revision;
        this.observer = observer;
        rows.withhold(devices.takenTags());
        if (!roster.streams().isEmpty()) {
            lastNotices = List.of(
                    new Notice.Described(roster.streams().get(roster.streams().size() - 1).stream()));
        }
    }

    public MutableRoster rows() {
        return rows;
    }

    /** Returns the policy that was last chosen, whether or not it is in force. */
    public Update.Policy policy() {
        return policy;
    }

    public int revision() {
        return revision;
    }

    /** Returns what the nodes must be told of the last change of a stream. A master may stop before it has told them. */
    public List<Notice> lastNotices() {
        return lastNotices;
    }

    /** Hands out an admission's tags, which stay whatever its verdict. It is unfit if the tables rule it out. */
    public Verdict<Prepared> prepare(Update update) {
        if (update instanceof Update.Admit admit) {
            Optional<Roster.Entry> running = rows.find(
                    admit.node(), admit.wanted().subject(), admit.wanted().ordinal());
            return rows.apply(admit.node(), admit.wanted())
                    .then(candidate -> new Verdict.Fits<>(new Prepared(update, candidate, running.orElse(null))));
        }
        return new Verdict.Fits<>(new Prepared(
                update,
                null,
                update instanceof Update.Remove remove
                        ? rows.find(remove.node(), remove.tag()).orElse(null)
                        : null));
    }

    public void refuse() {
        revision = LeaderPage.next(revision);
    }

    /** Enters an update that was granted. The stream is what the schedule has made of a hard candidate. */
    public void apply(Prepared prepared, @Nullable StreamInfo stream) {
        revision = LeaderPage.next(revision);
        Update update = prepared.update();
        Roster.Entry running = prepared.running();
        if (update instanceof Update.Enrol enrol) {
            rows.enrol(enrol.identity());
        } else if (update instanceof Update.Name name) {
            rows.name(name.node(), name.name());
        } else if (update instanceof Update.Bind bind) {
            rows.bind(bind.subject(), 0);
        } else if (update instanceof Update.Admit admit) {
            Roster.Entry entry =
                    admit.entry(stream != null ? stream : requireNonNull(prepared.candidate()).unreserved().stream());
            rows.put(entry);
            lastNotices = List.of(new Notice.Described(entry.stream()));
            observer.admitted(entry);
        } else if (update instanceof Update.Remove remove && running != null) {
            rows.remove(running);
            lastNotices = List.of(new Notice.Gone(remove.node(), remove.tag(), remove.why()));
            observer.removed(running, remove.why());
        } else if (update instanceof Update.Policy chosen) {
            policy = chosen;
            observer.policyChosen(chosen.name());
        } else if (update instanceof Update.DeclareDevices beside) {
            rows.withhold(beside.devices().takenTags());
        } else if (update instanceof Update.Replace replace) {
            rows.replace(replace.node(), replace.successor());
        }
    }
}
