package dev.cantus.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.api.EventChannels;
import dev.cantus.api.FaultHandler;
import dev.cantus.api.Handle;
import dev.cantus.api.Periodic;
import dev.cantus.api.PeriodicPublisher;
import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.master.Commission;
import dev.cantus.master.Master;
import dev.cantus.policy.edf.EarliestDeadlineFirst;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.simulator.time.Host;
import dev.cantus.simulator.time.VirtualNetwork;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** A bus in virtual time with a master on the host "gateway", on which nodes join and bind as they do in the field. */
final class Rig {
    static final long MS = 1_000_000;
    static final BitTiming CLASSIC = BitTiming.classic(500_000);

    final BusParameters bus;
    final VirtualNetwork network;
    final WireChecker wire;
    final Host gateway;
    final Master master;

    /** Set by a test that forges frames, which can set a node and its guardian at odds. */
    boolean expectsBlocks;

    Rig(BusRules rules, SchedulingPolicy policy, int planCycles, long seed) {
        this(Commission.of(rules, policy, 1, List.of(), List.of()).get(), planCycles, seed);
    }

    Rig(Commission commission, int planCycles, long seed) {
        this(commission, planCycles, seed, new Master.Observer() {});
    }

    Rig(Commission commission, int planCycles, long seed, Master.Observer observer) {
        bus = commission.timetable().rules().bus();
        network = new VirtualNetwork(bus.timing(), bus.abortable(), bus.hostLatencyNs(), seed);
        wire = new WireChecker(bus);
        network.tap(wire);
        network.tap((frame, endNs) -> checkGuardians(frame));
        gateway = network.start("gateway");
        master = gateway.lead(commission, planCycles, observer);
    }

    /** 500 kbit/s, a cycle of 10 ms, and hosts up to 200 us late. */
    static Rig standard(boolean abortable) {
        return of(new BusParameters(CLASSIC, abortable, 10 * MS, 200_000, 0), BusRules.NO_LIMIT);
    }

    static Rig standard() {
        return standard(true);
    }

    static Rig of(BusParameters bus, long hardWindowNs) {
        return new Rig(new BusRules(bus, hardWindowNs), new EarliestDeadlineFirst(), Master.DEFAULT_PLAN_CYCLES, 1);
    }

    static Duration ms(long millis) {
        return Duration.ofMillis(millis);
    }

    EventChannels node(String name) {
        return network.start(name).channels();
    }

    Recorder recorder() {
        return new Recorder(network);
    }

    void run(long millis) {
        network.runFor(ms(millis));
    }

    void runUntil(BooleanSupplier condition) {
        for (long endNs = network.nowNs() + 100_000 * bus.cycleNs();
                !condition.getAsBoolean();
                network.runUntil(network.nowNs() + bus.cycleNs())) {
            assertThat(network.nowNs())
                    .as("the time by which the condition should hold")
                    .isLessThan(endNs);
        }
    }

    /** Runs until the master has answered for every handle. */
    void settle(Handle... handles) {
        runUntil(() -> Stream.of(handles).noneMatch(handle -> handle.state() == Handle.State.WAITING));
    }

    <H extends Handle> H ready(H handle) {
        settle(handle);
        assertThat(handle.state()).as(handle.subject()).isEqualTo(Handle.State.READY);
        return handle;
    }

    /** Announces a periodic stream that publishes the number of each release, from 1. */
    PeriodicPublisher counter(EventChannels node, String subject, Periodic terms, FaultHandler faults) {
        PeriodicPublisher publisher = node.hardRealTime(subject).announce(terms, faults);
        AtomicInteger count = new AtomicInteger();
        publisher.onRelease(() -> publisher.publish(Arrays.copyOf(
                ByteBuffer.allocate(4).putInt(count.incrementAndGet()).array(), terms.bytes())));
        return publisher;
    }

    /** Keeps a node's queue of bulk events full. */
    void flood(EventChannels node) {
        new Workload(node, network, 0).flood();
    }

    /** Fails any test, within a cycle, in which a guardian blocks a frame of a correct node. */
    private void checkGuardians(CanFrame frame) {
        if (!expectsBlocks && Identifier.priority(frame.id()) == Priority.TRIGGER && network.wronglyBlocked() > 0) {
            throw new AssertionError("a guardian has blocked a correct node's frame by cycle " + wire.cycle());
        }
    }

    /** Attaches a controller that is no Cantus node. */
    CanPort stranger() {
        return network.bus().open(() -> {});
    }
}
