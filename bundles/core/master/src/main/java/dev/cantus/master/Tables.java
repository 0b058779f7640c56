package dev.cantus.master;

import static java.util.Objects.requireNonNull;

import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.LeaderPage;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.budget.DeviceTraffic;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What an update does to the registry, which is the same on every master. The leader's admission, or on a backup the
 * leader's verdict, comes between {@link #prepare} and {@link #commit}.
 */
final class Tables {
    /**
     * An update with what the tables make of it.
     *
     * @param applicant the stream that it admits
     * @param running the stream that it changes or removes
     */
    record Prepared(Update update, @Nullable Applicant applicant, Roster.@Nullable Entry running) {
        @Nullable
        StreamInfo old() {
            return running == null ? null : running.stream();
        }

        /** Returns whether it takes a new timetable. */
        boolean reschedules() {
            return update instanceof Update.Policy
                    || update instanceof Update.Beside
                    || (applicant != null && applicant.isHard())
                    || (running != null && running.stream().terms().channelClass() == ChannelClass.HRT);
        }
    }

    private final Registry registry;
    private final Master.Observer observer;
    private Update.Policy policy;
    private int revision;
    private List<Notice> lastNotices = List.of();

    Tables(Roster roster, Update.Policy policy, int revision, DeviceTraffic devices, Master.Observer observer) {
        this.registry = new Registry(roster);
        this.policy = policy;
        this.revision = revision;
        this.observer = observer;
        registry.withhold(devices.takenTags());
        if (!roster.streams().isEmpty()) {
            lastNotices = List.of(
                    new Notice.Described(roster.streams().get(roster.streams().size() - 1).stream()));
        }
    }

    Registry registry() {
        return registry;
    }

    /** Returns the policy that was last chosen, whether or not it is in force. */
    Update.Policy policy() {
        return policy;
    }

    int revision() {
        return revision;
    }

    /** Returns what the nodes must be told of the last change of a stream. A master may stop before it has told them. */
    List<Notice> lastNotices() {
        return lastNotices;
    }

    /** Hands out an admission's tags, which stay whatever its verdict. It is unfit if the tables rule it out. */
    Verdict<Prepared> prepare(Update update) {
        if (update instanceof Update.Admit admit) {
            Optional<Roster.Entry> running = registry.find(
                    admit.node(), admit.wanted().subject(), admit.wanted().ordinal());
            return registry.apply(admit.node(), admit.wanted())
                    .then(applicant -> new Verdict.Fits<>(new Prepared(update, applicant, running.orElse(null))));
        }
        return new Verdict.Fits<>(new Prepared(
                update,
                null,
                update instanceof Update.Remove remove
                        ? registry.find(remove.node(), remove.tag()).orElse(null)
                        : null));
    }

    void refuse() {
        revision = LeaderPage.next(revision);
    }

    /** The stream is what the timetable has made of a hard applicant. */
    void commit(Prepared prepared, @Nullable StreamInfo stream) {
        revision = LeaderPage.next(revision);
        Update update = prepared.update();
        Roster.Entry running = prepared.running();
        if (update instanceof Update.Enrol enrol) {
            registry.enrol(enrol.identity());
        } else if (update instanceof Update.Name name) {
            registry.name(name.node(), name.name());
        } else if (update instanceof Update.Bind bind) {
            registry.bind(bind.subject(), 0);
        } else if (update instanceof Update.Admit admit) {
            Roster.Entry entry =
                    admit.entry(stream != null ? stream : requireNonNull(prepared.applicant()).unreserved().stream());
            registry.put(entry);
            lastNotices = List.of(new Notice.Described(entry.stream()));
            observer.admitted(entry);
        } else if (update instanceof Update.Remove remove && running != null) {
            registry.remove(running);
            lastNotices = List.of(new Notice.Gone(remove.node(), remove.tag(), remove.why()));
            observer.removed(running, remove.why());
        } else if (update instanceof Update.Policy chosen) {
            policy = chosen;
            observer.policyChosen(chosen.name());
        } else if (update instanceof Update.Beside beside) {
            registry.withhold(beside.devices().takenTags());
        } else if (update instanceof Update.Replace replace) {
            registry.replace(replace.node(), replace.successor());
        }
    }
}
