package dev.cantus.simulator.time;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanController;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import dev.cantus.node.spi.NodeFactory;
import dev.cantus.transport.virtual.BusFaults;
import dev.cantus.transport.virtual.VirtualBus;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The event loop that stands in for the threads of every gateway on a bus. Time jumps from one event to the next, and
 * each host reacts to each event late by a random part of the host latency, now and then by all of it.
 */
public final class VirtualNetwork implements Timer {
    private record Alarm(long atNs, long order, Runnable action) {}

    private static final long MAX_OFFSET_NS = 1_000_000_000_000L;

    private final VirtualBus bus;
    private final List<VirtualBus> buses = new ArrayList<>();
    private final long hostLatencyNs;
    private final SplittableRandom random;
    private final NodeFactory.Group nodes = NodeFactory.INSTANCE.newGroup();

    private final List<VirtualBus.Tap> taps = new ArrayList<>();
    private final Queue<Alarm> alarms =
            new PriorityQueue<>(Comparator.comparingLong(Alarm::atNs).thenComparingLong(Alarm::order));
    private final Queue<Runnable> handlers = new ArrayDeque<>();
    /** An array, since the loops over it are the hottest of a simulation. */
    private Host[] hosts = {};

    private double driftPpm;
    private long alarmsSet;
    private long wronglyBlockedOnCrashed;

    private long nowNs;

    public VirtualNetwork(BitTiming timing, boolean abortable, long hostLatencyNs, long seed) {
        this.bus = new VirtualBus(timing, abortable, ~seed);
        this.hostLatencyNs = hostLatencyNs;
        this.random = new SplittableRandom(seed);
        bus.tap(new Listener(taps));
        buses.add(bus);
    }

    public VirtualBus bus() {
        return bus;
    }

    public long nowNs() {
        return nowNs;
    }

    /** Lays another bus like the first, which the taps do not see. */
    public VirtualBus addBus() {
        VirtualBus added = new VirtualBus(bus.timing(), bus.abortable(), random.nextLong());
        added.tap(new Listener(List.of()));
        buses.add(added);
        return added;
    }

    public BusFaults faults() {
        return bus.faults();
    }

    /** Gives each host that starts from now on a clock with some offset, and a drift of up to so much either way. */
    public void drift(double ppm) {
        driftPpm = ppm;
    }

    /** Powers up a host with one node. */
    public Host start(String name) {
        return start(name, CanController.BACK_TO_BACK);
    }

    public Host start(String name, CanController controller) {
        DriftingClock clock = someClock();
        return start(name, clock, new HostTransport(this, bus, name, clock, controller));
    }

    public Host start(String name, DriftingClock clock) {
        return start(name, clock, new HostTransport(this, bus, name, clock, CanController.BACK_TO_BACK));
    }

    /** Powers up a host whose node uses a transport that is made from all the buses. */
    public Host startOnAll(String name, Function<List<CanTransport>, CanTransport> join) {
        DriftingClock clock = someClock();
        return start(
                name,
                clock,
                join.apply(buses.stream()
                        .<CanTransport>map(
                                each -> new HostTransport(this, each, name, clock, CanController.BACK_TO_BACK))
                        .toList()));
    }

    private Host start(String name, DriftingClock clock, CanTransport transport) {
        Host host = new Host(this, name, transport, clock, nodes, handlers::add, random.split());
        hosts = Stream.concat(Stream.of(hosts), Stream.of(host)).toArray(Host[]::new);
        return host;
    }

    public void tap(VirtualBus.Tap tap) {
        taps.add(tap);
    }

    @Override
    public void after(long delayNs, Runnable action) {
        alarms.add(new Alarm(nowNs + delayNs, alarmsSet++, action));
    }

    /** Returns how many frames the guardians have blocked on hosts that never babbled, which should be none. */
    public long wronglyBlocked() {
        return wronglyBlockedOnCrashed
                + Stream.of(hosts).mapToLong(Host::wronglyBlocked).sum();
    }

    public void runFor(Duration time) {
        runUntil(nowNs + time.toNanos());
    }

    /** Plays all that happens before this time. */
    public void runUntil(long endNs) {
        for (long nextNs = nextEventNs(); nextNs < endNs; nextNs = nextEventNs()) {
            nowNs = Math.max(nowNs, nextNs);
            for (int i = 0; i < buses.size(); i++) {
                buses.get(i).advanceTo(nowNs);
            }
            while (!alarms.isEmpty() && alarms.element().atNs() <= nowNs) {
                alarms.remove().action().run();
            }
            for (Host host : hosts) {
                host.work(nowNs);
            }
            nodes.deliver(nowNs);
            while (!handlers.isEmpty()) {
                handlers.remove().run();
            }
        }
        nowNs = Math.max(nowNs, endNs);
    }

    long hostLatencyNs() {
        return hostLatencyNs;
    }

    void remove(Host host) {
        wronglyBlockedOnCrashed += List.of(hosts).contains(host) ? host.wronglyBlocked() : 0;
        hosts = Stream.of(hosts).filter(other -> other != host).toArray(Host[]::new);
    }

    private long nextEventNs() {
        long nextNs = alarms.isEmpty() ? CanPort.NEVER : alarms.element().atNs();
        for (int i = 0; i < buses.size(); i++) {
            nextNs = Math.min(nextNs, buses.get(i).nextEventNs());
        }
        for (Host host : hosts) {
            nextNs = Math.min(nextNs, host.wakeNs());
        }
        return handlers.isEmpty() ? nextNs : nowNs;
    }

    /** Every other clock is at a limit, which is what tests the margins. */
    private DriftingClock someClock() {
        if (driftPpm == 0) {
            return DriftingClock.EXACT;
        }
        double share = random.nextBoolean() ? 1 : random.nextDouble();
        return new DriftingClock((random.nextBoolean() ? share : -share) * driftPpm, random.nextLong(MAX_OFFSET_NS));
    }

    private final class Listener implements VirtualBus.Tap {
        private final List<VirtualBus.Tap> audience;

        Listener(List<VirtualBus.Tap> audience) {
            this.audience = audience;
        }

        @Override
        public void onFrame(CanFrame frame, long endNs) {
            for (Host host : hosts) {
                host.onFrame(frame, endNs);
            }
            for (int i = 0; i < audience.size(); i++) {
                audience.get(i).onFrame(frame, endNs);
            }
        }

        @Override
        public void onError(long startNs, long endNs) {
            Stream.of(hosts).forEach(host -> host.wakeAfter(endNs));
            audience.forEach(tap -> tap.onError(startNs, endNs));
        }
    }
}
