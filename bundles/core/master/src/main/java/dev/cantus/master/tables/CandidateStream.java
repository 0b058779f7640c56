package dev.cantus.master.tables;

import dev.cantus.can.CanController;
import dev.cantus.can.CanFrame;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.layout.PayloadLayout;
import dev.cantus.scheduling.analysis.PeriodicStream;
import dev.cantus.scheduling.analysis.SporadicStream;
import dev.cantus.scheduling.analysis.admission.Requirements;
import dev.cantus.scheduling.analysis.periodic.PhaseChooser;
import dev.cantus.support.text.Units;
import java.util.Optional;

/** A stream that has its tags, and is yet to be admitted. The controller is its publisher's. */
public record CandidateStream(int node, int tag, int subjectTag, Announcement asked, CanController controller) {
    /** Requirements with this stream among them, and its row of the table. */
    public record Placed(Requirements requirements, Roster.Entry entry) {}

    /** Returns a stream of the tables, on the terms that it has. */
    public static CandidateStream of(Roster.Entry entry, CanController controller) {
        StreamInfo stream = entry.stream();
        return new CandidateStream(stream.node(), stream.tag(), stream.subjectTag(), entry.asked(), controller)
                .on(stream.terms());
    }

    public Terms terms() {
        return asked.terms();
    }

    public boolean isHard() {
        return terms().channelClass() == ChannelClass.HRT;
    }

    public CandidateStream on(Terms terms) {
        return new CandidateStream(
                node,
                tag,
                subjectTag,
                new Announcement(asked.subject(), asked.ordinal(), terms, asked.contexts()),
                controller);
    }

    public boolean differsInTimesAlone(StreamInfo running) {
        return running.isSameStreamAs(
                new StreamInfo(node, tag, subjectTag, terms(), asked.contexts(), running.slot(), 0));
    }

    /** Returns why no bus with these parameters could carry it, whatever else is on it. */
    public Optional<String> misfit(BusParameters bus) {
        int maxBytes = bus.timing().maxBytes();
        if (!(terms() instanceof Terms.Bulk) && asked.frameBytes() > maxBytes) {
            String extra = asked.frameBytes() > terms().bytes() ? " and one for the attributes of single events" : "";
            boolean fdHelps = !bus.timing().fd() && asked.frameBytes() <= CanFrame.FD_BYTES;
            return Optional.of("%d bytes%s%s do not fit a frame of %d; %s"
                    .formatted(
                            terms().bytes(),
                            PayloadLayout.of(asked.contexts())
                                    .map(layout -> " (" + layout.arithmetic() + ")")
                                    .orElse(""),
                            extra,
                            maxBytes,
                            fdHelps
                                    ? "a data bit rate would make this bus CAN FD, with frames of 64"
                                    : "a non real-time channel carries more"));
        }
        if (terms() instanceof Terms.Periodic periodic && periodic.deadlineNs() < bus.cycleNs()) {
            String what = periodic.periodNs() < bus.cycleNs() ? "period" : "deadline";
            return Optional.of("its %s of %s is shorter than the cycle of %s"
                    .formatted(
                            what,
                            Units.time(
                                    periodic.periodNs() < bus.cycleNs() ? periodic.periodNs() : periodic.deadlineNs()),
                            Units.time(bus.cycleNs())));
        }
        if (isHard() && controller.latencyNs() > bus.hostLatencyNs()) {
            return Optional.of("its node may be %s late, and the bus allows for %s; raise the master's host-latency"
                    .formatted(Units.time(controller.latencyNs()), Units.time(bus.hostLatencyNs())));
        }
        return Optional.empty();
    }

    /** Returns the cycles in which it could start, the best first. Only an open phase gives more than one. */
    public long[] starts(BusParameters bus, Requirements others, long notBefore) {
        if (!(terms() instanceof Terms.Periodic periodic)) {
            return new long[] {isHard() ? others.periodic().cycle() : 0};
        }
        int period = (int) (periodic.periodNs() / bus.cycleNs());
        if (periodic.phaseNs() == Terms.Periodic.OPEN_PHASE) {
            return PhaseChooser.candidates(others.periodic(), period, notBefore);
        }
        return new long[] {PhaseChooser.firstRelease(notBefore, periodic.phaseNs() / bus.cycleNs(), period)};
    }

    /** Returns a periodic candidate's stream. Its times are rounded down to whole cycles. */
    public PeriodicStream periodicStream(BusParameters bus, int slot) {
        Terms.Periodic terms = (Terms.Periodic) terms();
        return new PeriodicStream(
                slot,
                asked.subject(),
                bus.frameNs(asked.frameBytes()) + pauseNs(bus),
                (int) (terms.periodNs() / bus.cycleNs()),
                (int) (terms.deadlineNs() / bus.cycleNs()),
                terms.priority(),
                Identifier.of(0, node, tag),
                pauseNs(bus) > 0,
                controller.latencyNs(),
                asked.contexts().stallToleranceNs());
    }

    public Roster.Entry periodicEntry(BusParameters bus, PeriodicStream stream, long start, long supportEnd) {
        long cycleNs = bus.cycleNs();
        Terms admitted = new Terms.Periodic(
                terms().bytes(),
                stream.period() * cycleNs,
                stream.deadline() * cycleNs,
                start % stream.period() * cycleNs,
                stream.priority());
        return entry(admitted, stream.slot(), start, supportEnd);
    }

    public SporadicStream sporadicStream(BusParameters bus, int burst) {
        Terms.Sporadic terms = (Terms.Sporadic) terms();
        // In arbitration, a frame of lower priority can start in the pause.
        long delayNs = pauseNs(bus) + (bus.abortable() && pauseNs(bus) > 0 ? bus.longestFrameNs() : 0);
        return new SporadicStream(
                node,
                tag,
                asked.subject(),
                bus.frameNs(asked.frameBytes()) + delayNs,
                terms.minIntervalNs(),
                terms.deadlineNs(),
                burst);
    }

    /** Adds it to the requirements. */
    public Placed place(BusParameters bus, Requirements others, long start) {
        if (terms() instanceof Terms.Periodic) {
            PeriodicStream stream = periodicStream(bus, others.freeSlot());
            return new Placed(others.with(stream, start), periodicEntry(bus, stream, start, 0));
        }
        if (terms() instanceof Terms.Sporadic sporadic) {
            int burst = others.burstWith(node, sporadic.minIntervalNs(), bus.cycleNs());
            return new Placed(others.with(sporadicStream(bus, burst)), entry(sporadic, burst, start, 0));
        }
        return new Placed(others, unreserved());
    }

    /** Returns the row of a soft or bulk stream, which needs no admission. */
    public Roster.Entry unreserved() {
        return entry(terms(), 0, 0, 0);
    }

    private long pauseNs(BusParameters bus) {
        return controller.pauseNs(bus.timing());
    }

    private Roster.Entry entry(Terms admitted, int slot, long start, long supportEnd) {
        return new Roster.Entry(
                asked,
                new StreamInfo(node, tag, subjectTag, admitted, asked.contexts(), slot, start, supportEnd),
                false);
    }
}
