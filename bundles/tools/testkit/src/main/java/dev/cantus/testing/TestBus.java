package dev.cantus.testing;

import dev.cantus.api.EventChannels;
import dev.cantus.api.Fault;
import dev.cantus.master.Master;
import dev.cantus.master.admission.InitialTables;
import dev.cantus.master.tables.MasterObserver;
import dev.cantus.policy.edf.EarliestDeadlineFirst;
import dev.cantus.protocol.BusParameters;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.simulator.time.Host;
import dev.cantus.simulator.time.VirtualNetwork;
import dev.cantus.support.text.Spelling;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * A bus with a master, on which nodes run the same code as in a gateway. Time passes only in {@link #run} and {@link #await}, and all
 * handlers run there, on the test's thread. So an application must not block in a handler, and its own threads and clocks stay in real time.
 *
 * <p>Nodes join and announce over the bus, which takes about a second of virtual time.
 *
 * @since 1.1
 */
public final class TestBus {
    /** The name of the master's node. It runs from the start, and can be stalled or crashed as any other. */
    public static final String MASTER = "master";

    private static final String RECORDER = "test recorder";
    private static final Duration PATIENCE = Duration.ofMinutes(10);

    private final VirtualNetwork network;
    private final long cycleNs;
    private final Map<String, Host> hosts = new LinkedHashMap<>();
    private final List<Fault> recorderFaults = new ArrayList<>();

    TestBus(BusParameters bus, long seed) {
        Verdict<InitialTables> tables = InitialTables.of(
                new BusRules(bus, BusRules.NO_LIMIT), new EarliestDeadlineFirst(), 1, List.of(), List.of());
        if (!tables.fits()) {
            throw new IllegalArgumentException("such a bus cannot run: " + tables.reason());
        }
        network = new VirtualNetwork(bus.timing(), bus.abortable(), bus.hostLatencyNs(), seed);
        cycleNs = bus.cycleNs();
        hosts.computeIfAbsent(MASTER, network::start)
                .lead(tables.get(), Master.DEFAULT_PLAN_CYCLES, new MasterObserver() {});
    }

    /** Returns the channels of a node, which is switched on if it does not run. After a crash it has none of its applications. */
    public EventChannels node(String name) {
        return hosts.computeIfAbsent(name, network::start).channels();
    }

    /**
     * Subscribes to a subject from a node of its own, and returns a list that grows with each value. If the record disagrees with what is
     * published, the test fails as time passes.
     */
    public <T extends Record> List<T> record(String subject, Class<T> type) {
        List<T> values = new ArrayList<>();
        node(RECORDER).typed(subject, type).subscribe(values::add, fault -> {
            if (fault instanceof Fault.Refused || fault instanceof Fault.HandlerFailed) {
                recorderFaults.add(fault);
            }
        });
        return values;
    }

    /** Lets time pass. */
    public void run(Duration time) {
        network.runFor(time);
        if (!recorderFaults.isEmpty()) {
            throw new AssertionError("cannot record: " + recorderFaults.get(0));
        }
    }

    /**
     * Lets time pass, a cycle at a time, until a future is done. Use it in the place of {@code get}, which would wait for ever.
     *
     * @throws java.util.concurrent.CompletionException with the cause, if the future fails
     * @throws AssertionError after ten minutes of virtual time
     */
    public <T> T await(CompletableFuture<T> future) {
        for (Duration end = now().plus(PATIENCE); !future.isDone(); run(Duration.ofNanos(cycleNs))) {
            if (now().compareTo(end) > 0) {
                throw new AssertionError(
                        "the future is not done after " + PATIENCE.toMinutes() + " minutes of virtual time");
            }
        }
        return future.join();
    }

    /** Returns how much time has passed. */
    public Duration now() {
        return Duration.ofNanos(network.nowNs());
    }

    /** Keeps a node's host from doing anything for a while from now, as a pause of its JVM would. It returns at once. */
    public void stall(String node, Duration time) {
        running(node).stall(time);
    }

    /** Cuts a node's power. The master keeps its streams for a while. A master that has crashed does not come back. */
    public void crash(String node) {
        running(node).crash();
        hosts.remove(node);
    }

    private Host running(String node) {
        Host host = hosts.get(node);
        if (host == null) {
            throw new IllegalArgumentException(Spelling.unknown("node", node, hosts.keySet()));
        }
        return host;
    }
}
