package dev.cantus.node.cycle;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.CanTransport;
import dev.cantus.node.spi.LossCounters;
import dev.cantus.node.spi.Membership;
import dev.cantus.node.spi.Node;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.Names;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.grants.FixedPlan;
import dev.cantus.support.metrics.Histogram;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The facts about a node that all its parts read: its name, number and clock, and its counters. The bus thread writes
 * them. Other threads may read all but the number and the clock, which they find in the membership.
 */
public final class NodeState {
    private final String name;
    private final CanTransport transport;
    private final LongSupplier time;
    private final LossCounters losses = new LossCounters();
    private final Map<ChannelClass, Histogram> latencies = new EnumMap<>(ChannelClass.class);
    private final AtomicLong cycle = new AtomicLong(-1);
    private final AtomicLong cyclesSeen = new AtomicLong();
    private final AtomicLong triggerNs = new AtomicLong();
    private volatile Membership membership = new Membership(Node.NO_NUMBER, null, "");
    private int number = Node.NO_NUMBER;
    private @Nullable TriggerClock clock;
    private boolean filtersOutdated = true;

    public NodeState(String name, CanTransport transport, LongSupplier time) {
        this.name = Names.check("node name", name);
        this.transport = transport;
        this.time = time;
        Stream.of(ChannelClass.values()).forEach(channelClass -> latencies.put(channelClass, new Histogram()));
    }

    public String name() {
        return name;
    }

    public CanTransport transport() {
        return transport;
    }

    public long nowNs() {
        return time.getAsLong();
    }

    public LossCounters losses() {
        return losses;
    }

    public Histogram latencies(ChannelClass channelClass) {
        return requireNonNull(latencies.get(channelClass));
    }

    public int number() {
        return number;
    }

    /** Returns the number that a roster has for this node, or {@link Node#NO_NUMBER}. */
    public int numberIn(Roster roster) {
        int place = roster.nodes().stream().map(Roster.Member::name).toList().indexOf(name);
        return place < 0 ? Node.NO_NUMBER : place;
    }

    /** Returns the clock, once the node has heard a beacon. */
    public @Nullable TriggerClock clock() {
        return clock;
    }

    /** Returns the clock, for code that runs only once the node has one. */
    public TriggerClock runningClock() {
        return requireNonNull(clock);
    }

    public Membership membership() {
        return membership;
    }

    /** Returns the bus's parameters, once the node knows them. */
    public @Nullable BusParameters bus() {
        return membership.bus();
    }

    /** Returns what the node follows, on a bus with no master. */
    public @Nullable FixedPlan plan() {
        return membership.plan();
    }

    /** The node follows a master with this clock or, with null, waits for one. */
    public void follow(@Nullable TriggerClock masters, int ownNumber) {
        clock = masters;
        setMembership(new Membership(ownNumber, masters == null ? null : masters.bus(), ""));
    }

    public void setMembership(Membership next) {
        number = next.number();
        membership = next;
        refilter();
    }

    /** A cycle or, with no master, a round has begun. */
    public void onTrigger(long ofCycle, long endNs) {
        triggerNs.lazySet(endNs);
        cycle.lazySet(ofCycle);
        cyclesSeen.lazySet(cyclesSeen.get() + 1);
    }

    public long cycle() {
        return cycle.get();
    }

    public long cyclesSeen() {
        return cyclesSeen.get();
    }

    public long triggerNs() {
        return triggerNs.get();
    }

    /** Has the port told again which frames the node needs. */
    public void refilter() {
        filtersOutdated = true;
    }

    /** Returns whether that has been asked for since the last call. */
    public boolean takeRefilter() {
        boolean outdated = filtersOutdated;
        filtersOutdated = false;
        return outdated;
    }
}
