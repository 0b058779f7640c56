package dev.cantus.master.tables;

import static java.util.Objects.requireNonNull;

import dev.cantus.protocol.ChangeHistory;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.trigger.LeaderPage;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.budget.DeviceTraffic;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What an update does to the roster, which is the same on every master. The leader's admission, or on a backup the
 * leader's verdict, comes between {@link #prepare} and {@link #apply}.
 */
public final class ReplicatedTables {

    private final MutableRoster rows;
    private final MasterObserver observer;
    private Update.Policy policy;
    private int revision;
    private boolean operatorsChange = true;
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

    /** Hands out an update's tags, which stay whatever its verdict. It is unfit if the tables rule it out. */
    public Verdict<PreparedUpdate> prepare(Update update) {
        if (!(update instanceof Update.Group group)) {
            return prepare(update, false);
        }
        List<PreparedUpdate> members = new ArrayList<>();
        for (Update.Group.Member member : group.members()) {
            Verdict<PreparedUpdate> prepared = prepare(member.update(), true);
            if (!prepared.fits()) {
                return prepared;
            }
            members.add(prepared.get());
        }
        // A group of one is decided as its member would be, which can start sooner and says why it is refused.
        return new Verdict.Fits<>(
                members.size() == 1 ? members.get(0) : new PreparedUpdate(update, null, null, members, true));
    }

    /** Returns the hard streams that a hello's controller gives another cost. */
    public List<Roster.Entry> streamsAffectedBy(Update.Name name) {
        return name.controller().equals(rows.controllerOf(name.node()))
                ? List.of()
                : rows.streamsOf(name.node()).stream()
                        .filter(entry -> entry.stream().terms().channelClass() == ChannelClass.HRT)
                        .toList();
    }

    /** Returns whether an operator's change has been entered since the last call. No node would ask for that again. */
    public boolean takeOperatorsChange() {
        boolean changed = operatorsChange;
        operatorsChange = false;
        return changed;
    }

    public void refuse() {
        revision = LeaderPage.next(revision);
    }

    /** Enters an update that was granted. The streams are what the schedule has made of its hard candidates. */
    public void apply(PreparedUpdate prepared, List<StreamInfo> scheduled) {
        revision = LeaderPage.next(revision);
        List<Notice> notices = new ArrayList<>();
        if (prepared.update() instanceof Update.Group) {
            prepared.members().forEach(member -> enter(member, scheduled, notices));
        } else {
            enter(prepared, scheduled, notices);
        }
        lastNotices = notices.isEmpty() ? lastNotices : notices;
    }

    private Verdict<PreparedUpdate> prepare(Update update, boolean reusing) {
        if (update instanceof Update.Admit admit) {
            Roster.Entry running = rows.find(
                            admit.node(),
                            admit.wanted().subject(),
                            admit.wanted().ordinal())
                    .orElse(null);
            return rows.apply(admit.node(), admit.wanted(), reusing)
                    .then(candidate ->
                            new Verdict.Fits<>(new PreparedUpdate(update, candidate, running, List.of(), reusing)));
        }
        if (update instanceof Update.Place place) {
            Roster.Entry running = rows.find(place.node(), place.tag()).orElse(null);
            if (running == null
                    || !(running.stream().terms() instanceof Terms.Periodic now)
                    || Math.max(place.deadlineNs(), place.phaseNs() + 1) > now.periodNs()) {
                return new Verdict.Unfit<>("there is no such stream to place");
            }
            CandidateStream placed =
                    CandidateStream.of(running, rows.controllerOf(place.node())).on(place.applyTo(now));
            return new Verdict.Fits<>(new PreparedUpdate(update, placed, running, List.of(), reusing));
        }
        if (update instanceof Update.Name name) {
            return new Verdict.Fits<>(new PreparedUpdate(
                    update,
                    null,
                    null,
                    streamsAffectedBy(name).stream()
                            .map(entry -> new PreparedUpdate(
                                    update, CandidateStream.of(entry, name.controller()), entry, List.of(), reusing))
                            .toList(),
                    reusing));
        }
        Roster.Entry removed = update instanceof Update.Remove remove
                ? rows.find(remove.node(), remove.tag()).orElse(null)
                : null;
        return new Verdict.Fits<>(new PreparedUpdate(update, null, removed, List.of(), reusing));
    }

    private void enter(PreparedUpdate prepared, List<StreamInfo> scheduled, List<Notice> notices) {
        Update update = prepared.update();
        Roster.Entry running = prepared.running();
        if (update instanceof Update.Enrol enrol) {
            rows.enrol(enrol.identity());
        } else if (update instanceof Update.Name name) {
            rows.name(name.node(), name.name(), name.leased(), name.controller());
        } else if (update instanceof Update.Bind bind && rows.tags().freeCount() > 0) {
            rows.tags().bind(bind.subject(), 0, prepared.reusing());
        } else if (update instanceof Update.Unbind unbind) {
            rows.tags().unbind(unbind.tags());
        } else if (update instanceof Update.Admit admit) {
            notices.add(new Notice.Described(admit(admit, requireNonNull(prepared.candidate()), running, scheduled)));
        } else if (update instanceof Update.Place && running != null) {
            rows.put(new Roster.Entry(running.asked(), scheduled.get(0), running.changed(), running.stamp()));
            notices.add(new Notice.Described(scheduled.get(0)));
        } else if (update instanceof Update.Remove remove && running != null) {
            rows.remove(running);
            operatorsChange |= remove.why() == Notice.Gone.Why.REMOVED || running.changed();
            notices.add(new Notice.Gone(remove.node(), remove.tag(), remove.why()));
            observer.removed(running, remove.why());
        } else if (update instanceof Update.Policy chosen) {
            choose(chosen);
        } else if (update instanceof Update.DeclareDevices declared) {
            rows.withhold(declared.devices().takenTags());
        } else if (update instanceof Update.Replace replace) {
            rows.replace(replace.node(), replace.successor());
            operatorsChange = true;
        }
    }

    private StreamInfo admit(
            Update.Admit admit, CandidateStream candidate, Roster.@Nullable Entry running, List<StreamInfo> scheduled) {
        StreamInfo stream = scheduled.stream()
                .filter(hard -> hard.node() == candidate.node() && hard.tag() == candidate.tag())
                .findFirst()
                .orElseGet(() -> candidate.unreserved().stream());
        long stamp = running != null || admit.isOperators() ? rows.stampChange() : ChangeHistory.NO_STAMP;
        Roster.Entry entry = new Roster.Entry(admit.asked(), stream, admit.isOperators(), stamp);
        rows.put(entry);
        operatorsChange |= entry.changed() || (running != null && running.changed());
        observer.admitted(entry);
        return stream;
    }

    /** The first choice comes from the configuration, and so is no change. */
    private void choose(Update.Policy chosen) {
        if (!policy.name().equals(chosen.name()) && !policy.name().equals(Update.Policy.FALLBACK.name())) {
            rows.stampPolicyChange();
            operatorsChange = true;
        }
        policy = chosen;
        observer.policyChosen(chosen.name());
    }
}
