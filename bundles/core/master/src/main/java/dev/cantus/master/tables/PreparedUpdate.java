package dev.cantus.master.tables;

import static java.util.Objects.requireNonNull;

import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.scheduling.analysis.admission.Requirements;
import dev.cantus.scheduling.analysis.periodic.PhaseChooser;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An update with what the tables make of it.
 *
 * @param candidate the stream that it admits
 * @param running the stream that it changes or removes
 * @param members those of a group, in its order; or the streams of a node that has another controller
 * @param reusing whether it takes free tags before new ones
 */
public record PreparedUpdate(
        Update update,
        @Nullable CandidateStream candidate,
        Roster.@Nullable Entry running,
        List<PreparedUpdate> members,
        boolean reusing) {
    /** Requirements with the hard streams of a group among them. */
    public record Placed(Requirements requirements, List<StreamInfo> streams) {}

    public @Nullable StreamInfo old() {
        return running == null ? null : running.stream();
    }

    /** Returns whether it changes the hard streams, or needs them proven again. */
    public boolean reschedules() {
        return update instanceof Update.Policy
                || update instanceof Update.DeclareDevices
                || (candidate != null && candidate.isHard())
                || (running != null && running.stream().terms().channelClass() == ChannelClass.HRT)
                || members.stream().anyMatch(PreparedUpdate::reschedules);
    }

    /** Adds a group's hard streams, each periodic one in its phase. Every master comes to the same. */
    public Placed placeGroup(BusParameters bus, Requirements others) {
        Requirements requirements = others;
        List<StreamInfo> streams = new ArrayList<>();
        long cycle = others.periodic().cycle();
        for (int i = 0; i < members.size(); i++) {
            CandidateStream member = members.get(i).candidate();
            if (member != null && member.isHard()) {
                long start = member.terms() instanceof Terms.Periodic terms
                        ? PhaseChooser.firstRelease(
                                cycle, ((Update.Group) update).members().get(i).phase(), (int)
                                        Math.max(1, terms.periodNs() / bus.cycleNs()))
                        : cycle;
                CandidateStream.Placed placed = member.place(bus, requirements, start);
                requirements = placed.requirements();
                streams.add(placed.entry().stream());
            }
        }
        return new Placed(requirements, streams);
    }

    /** Gives the streams of a node that has another controller their new costs. */
    public Requirements withNewCosts(BusParameters bus, Requirements before) {
        Requirements requirements = before;
        for (PreparedUpdate member : members) {
            CandidateStream stream = requireNonNull(member.candidate);
            StreamInfo old = requireNonNull(member.old());
            requirements = old.terms() instanceof Terms.Periodic
                    ? new Requirements(
                            requirements.periodic().replacing(stream.periodicStream(bus, old.slot())),
                            requirements.sporadic())
                    : requirements.without(old).with(stream.sporadicStream(bus, old.slot()));
        }
        return requirements;
    }
}
