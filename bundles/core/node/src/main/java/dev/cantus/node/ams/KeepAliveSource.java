package dev.cantus.node.ams;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.node.cycle.NodeState;
import dev.cantus.node.cycle.TriggerClock;
import dev.cantus.node.spi.FrameSource;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.control.KeepAlive;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** This node's sporadic streams. Naming them now and then keeps the master from reclaiming them. */
public final class KeepAliveSource extends FrameSource {
    private final NodeState node;
    private final Sink ams;
    private final List<StreamInfo> streams = new ArrayList<>();
    private final Map<String, Long> lastEventsNs = new HashMap<>();
    private int burst;
    private long nextRoundCycle;
    private int named;
    private int offered;

    KeepAliveSource(NodeState node, Sink ams) {
        this.node = node;
        this.ams = ams;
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

    /** Returns when a whole cycle will have gone by with no trigger, if a publisher would have to be told. */
    public long silenceNs(TriggerClock clock) {
        return streams.isEmpty() ? CanPort.NEVER : clock.startNs(clock.cycle() + (clock.triggered() ? 2 : 1));
    }

    public void onTrigger(TriggerClock clock) {
        int interval = KeepAlive.intervalCycles(clock.bus());
        if (!streams.isEmpty() && (clock.cycle() >= nextRoundCycle || clock.cycle() < nextRoundCycle - interval)) {
            // Each node has its own cycle for it, so that they do not all come at once.
            nextRoundCycle = clock.cycle() + interval - Math.floorMod(clock.cycle() - node.number(), interval);
            named = named < streams.size() ? named : 0;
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
        return ahead == 0 && named < streams.size();
    }

    @Override
    public void write(int ahead, int priority, BusParameters bus, CanFrame frame) {
        offered = Math.min(KeepAlive.MAX_TAGS, streams.size() - named);
        KeepAlive.begin(bus, node.number(), offered, frame);
        for (int i = 0; i < offered; i++) {
            KeepAlive.setTag(frame, i, streams.get(named + i).tag());
        }
    }

    @Override
    public void sent(long endNs) {
        named += offered;
    }
}
