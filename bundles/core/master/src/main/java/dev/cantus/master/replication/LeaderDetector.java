package dev.cantus.master.replication;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.master.dispatch.Dispatcher;
import dev.cantus.node.spi.CycleClock;
import dev.cantus.node.spi.FrameSource;
import dev.cantus.node.spi.Node;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.control.ControlTag;
import dev.cantus.protocol.control.ControlWord;
import dev.cantus.protocol.control.StrayReport;
import dev.cantus.protocol.trigger.LeaderPage;
import dev.cantus.protocol.trigger.Trigger;

/**
 * Listens for a leader while this master does not lead, and asks for a start when there has been none for long.
 *
 * <p>A master that hears a leader which it is not configured to back up is a stray. It never asks for a start, however
 * long that leader is away, and it tells the leader of itself.
 */
final class LeaderDetector extends FrameSource {

    /** Triggers that go on for so long with no beacon are no master's. */
    private static final int MAX_TRIGGERS_PER_BEACON = 3 * Dispatcher.BEACON_CYCLES;

    private static final long ASK_AGAIN_NS = 100_000_000;

    private final MasterRole role;
    private final Node node;
    private final RightToLead right;
    private final RivalTriggers triggers = new RivalTriggers();
    private long dueNs;
    private boolean asked;

    private int triggersSinceBeacon;
    private long parameters;
    private boolean beaconHeard;
    private boolean overruled;
    private long reportedCycle = -StrayReport.INTERVAL_CYCLES;
    private boolean reportDue;

    LeaderDetector(MasterRole role, Node node, RightToLead right) {
        this.role = role;
        this.node = node;
        this.right = right;
        this.dueNs = node.facade().nowNs() + right.listeningNs();
    }

    /** Returns whether the bus has been as silent as it was when a start was asked for. */
    boolean isBusStillSilent() {
        return asked;
    }

    /** A trigger shows that there is a leader, even before the node has a clock to read it by. */
    void onFrame(CanFrame frame, long endNs) {
        int tag = Identifier.tag(frame.id());
        int priority = Identifier.priority(frame.id());
        if (priority == Priority.TRIGGER
                && Trigger.isFirstPage(frame)
                && !overruled
                && triggersSinceBeacon++ < MAX_TRIGGERS_PER_BEACON) {
            triggers.onFirstPage(frame);
            dueNs = endNs + right.silenceNs();
            asked = false;
        } else if (priority == Priority.MASTER && ControlTag.isOurVersion(tag) && !ControlTag.isSegment(tag)) {
            if (ControlWord.of(frame) == ControlWord.PARAMETERS) {
                parameters = ControlWord.word(frame);
                beaconHeard = true;
                triggersSinceBeacon = 0;
                overruled = right.overrules(parameters);
            }
        }
        if (right.alone() && beaconHeard && !overruled && triggers.areFromAMaster()) {
            role.setStray(true);
        }
    }

    void onTrigger(CycleClock clock) {
        if (!right.alone() && beaconHeard && !overruled) {
            role.setStray(clock.trigger().leaderPage() == LeaderPage.NONE);
        }
        if (role.isStray()
                && (parameters & ControlWord.KNOWS_ADDED_REQUESTS) != 0
                && Math.abs(clock.cycle() - reportedCycle) >= StrayReport.INTERVAL_CYCLES
                && node.number() != Node.NO_NUMBER) {
            reportedCycle = clock.cycle();
            reportDue = true;
            node.ams().add(this);
        }
    }

    /** Returns when it must next run. */
    long work(long nowNs) {
        if (role.isStray()) {
            return CanPort.NEVER;
        }
        if (nowNs >= dueNs) {
            asked = true;
            dueNs = nowNs + ASK_AGAIN_NS;
            role.tell(new RoleEvent.NoLeader());
        }
        return dueNs;
    }

    @Override
    public int priority(long nowNs) {
        return Priority.REQUEST;
    }

    @Override
    public long frameNs(BusParameters bus) {
        return bus.frameNs(0);
    }

    @Override
    public boolean has(int ahead) {
        return ahead == 0 && reportDue && node.number() != Node.NO_NUMBER;
    }

    @Override
    public void write(int ahead, int priority, BusParameters bus, CanFrame frame) {
        StrayReport.write(bus, node.number(), frame);
    }

    @Override
    public void sent(long endNs) {
        reportDue = false;
    }
}
