package dev.cantus.node.ams;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.node.cycle.ControlBudget;
import dev.cantus.node.cycle.NodeState;
import dev.cantus.node.cycle.TriggerClock;
import dev.cantus.node.spi.FrameSource;
import dev.cantus.node.spi.Node;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.control.KeepAlive;
import dev.cantus.protocol.control.Lease;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Sends a node's keep-alives, which keep the master from reclaiming its sporadic streams and renew its {@link Lease}. */
public final class KeepAliveSource extends FrameSource {
    private static final long NOT_PLANNED = Long.MAX_VALUE;

    private final NodeState node;
    private final Sink ams;
    private final ControlBudget budget;
    private final List<StreamInfo> streams = new ArrayList<>();
    private final Map<String, Long> lastEventsNs = new HashMap<>();
    private int burst;
    private long nextRoundCycle;
    private long renewalCycle = NOT_PLANNED;
    private boolean renewalDue;
    private long waitingSince;
    private int named;
    private int offered;

    KeepAliveSource(NodeState node, Sink ams, ControlBudget budget) {
        this.node = node;
        this.ams = ams;
        this.budget = budget;
    }

    /** Returns how many sporadic frames the node may hand to a controller that cannot abort them. */
    int burst() {
        return burst;
    }

    /** Takes note that a stream has started, changed or, with {@code running} false, stopped. */
    void update(StreamInfo stream, boolean running) {
        streams.removeIf(other -> other.tag() == stream.tag());
        if (running && stream.terms() instanceof Terms.Sporadic) {
            streams.add(stream);
        }
        burst = Math.min(
                BusParameters.SPORADIC_BURST,
                streams.stream().mapToInt(StreamInfo::slot).max().orElse(0));
        named = 0;
    }

    /** Keeps a minimum interval in force across closing and announcing again, since other streams' proofs rely on it. */
    void rememberLastEvent(String subject, long timeNs) {
        lastEventsNs.merge(subject, timeNs, Math::max);
    }

    long lastEventNs(String subject) {
        return lastEventsNs.getOrDefault(subject, Long.MIN_VALUE);
    }

    /** Has a keep-alive sent in this cycle at the latest, whether or not one is due. */
    public void sendBy(long cycle) {
        renewalCycle = Math.min(renewalCycle, cycle);
    }

    /** Returns when a whole cycle will have gone by with no trigger, if a publisher would have to be told. */
    public long silenceNs(TriggerClock clock) {
        return streams.isEmpty() ? CanPort.NEVER : clock.startNs(clock.cycle() + (clock.triggered() ? 2 : 1));
    }

    public void onTrigger(TriggerClock clock) {
        int interval = KeepAlive.intervalCycles(clock.bus());
        if (!streams.isEmpty() && (clock.cycle() >= nextRoundCycle || clock.cycle() < nextRoundCycle - interval)) {
            // Each node has its own cycle for it, so that they do not all come at once.
            nextRoundCycle = clock.cycle() + interval - Math.floorMod(clock.cycle() - node.number(), interval);
            waitingSince = isEmpty() ? clock.cycle() : waitingSince;
            named = named < streams.size() ? named : 0;
            ams.add(this);
        }
        long renewal = Lease.renewalCycles(clock.bus());
        if (renewalCycle > clock.cycle() + renewal) {
            // By the node's own clock, so that two nodes with one name do not send the very same frame at once.
            renewalCycle = clock.cycle() + renewal - Math.floorMod(node.nowNs() / 1000, renewal / 2);
        } else if (clock.cycle() >= renewalCycle && node.number() != Node.NO_NUMBER) {
            renewalCycle = clock.cycle() + renewal;
            waitingSince = isEmpty() ? clock.cycle() : waitingSince;
            renewalDue = true;
            ams.add(this);
        }
    }

    @Override
    public int priority(long nowNs) {
        return Priority.REQUEST;
    }

    @Override
    public long frameNs(BusParameters bus) {
        return bus.frameNs(2 * KeepAlive.MAX_TAGS);
    }

    @Override
    public boolean has(int ahead) {
        return ahead == 0 && !isEmpty() && budget.hasTurn();
    }

    @Override
    public boolean isEmpty() {
        return node.number() == Node.NO_NUMBER || (named >= streams.size() && !renewalDue);
    }

    /** It takes turns with the node's requests. */
    @Override
    public long order(int ahead) {
        return waitingSince;
    }

    @Override
    public void write(int ahead, int priority, BusParameters bus, CanFrame frame) {
        offered = Math.max(0, Math.min(KeepAlive.MAX_TAGS, streams.size() - named));
        KeepAlive.setTag(KeepAlive.begin(bus, node.number(), Math.max(1, offered), frame), 0, Lease.NO_STREAM);
        for (int i = 0; i < offered; i++) {
            KeepAlive.setTag(frame, i, streams.get(named + i).tag());
        }
    }

    @Override
    public void sent(long endNs) {
        named += offered;
        renewalDue = false;
        waitingSince = node.cycle();
    }
}
