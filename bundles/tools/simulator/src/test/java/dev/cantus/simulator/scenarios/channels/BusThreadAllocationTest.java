package dev.cantus.simulator.scenarios.channels;

import static dev.cantus.simulator.fixtures.SingleMasterBus.MS;
import static dev.cantus.simulator.fixtures.SingleMasterBus.ms;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.cantus.api.Bulk;
import dev.cantus.api.EventChannels;
import dev.cantus.api.FaultHandler;
import dev.cantus.api.Periodic;
import dev.cantus.api.Publisher;
import dev.cantus.api.Soft;
import dev.cantus.api.Sporadic;
import dev.cantus.channels.Channels;
import dev.cantus.master.Master;
import dev.cantus.master.MasterSetup;
import dev.cantus.master.admission.InitialTables;
import dev.cantus.master.planning.PolicyRunner;
import dev.cantus.master.tables.MasterObserver;
import dev.cantus.node.spi.Node;
import dev.cantus.node.spi.NodeFactory;
import dev.cantus.node.spi.PeriodicSender;
import dev.cantus.protocol.BusParameters;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import dev.cantus.simulator.fixtures.SingleMasterBus;
import dev.cantus.transport.virtual.VirtualBus;
import java.lang.management.ManagementFactory;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** All that the bus thread does for a master and another node, with every class of channel, bursts and stalls, allocates nothing. */
class BusThreadAllocationTest {
    private static final long STEP_NS = 200_000;
    private static final BusParameters BUS = new BusParameters(SingleMasterBus.CLASSIC, false, 10 * MS, MS, 0);

    private final ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    private final VirtualBus wire = new VirtualBus(BUS.timing(), false);
    private final NodeFactory.Group group = NodeFactory.INSTANCE.newGroup();
    private final Queue<Runnable> handlers = new ArrayDeque<>();
    private long nowNs;
    private final Node gateway = group.newNode("gateway", wire, () -> nowNs, () -> {});
    private final Node drive = group.newNode("drive", wire, () -> nowNs, () -> {});
    private final Master master = new Master(
            gateway.facade(),
            InitialTables.of(new BusRules(BUS, BusRules.NO_LIMIT), FallbackPolicy.POLICY, 1, List.of(), List.of())
                    .get(),
            Master.DEFAULT_PLAN_CYCLES,
            MasterSetup.alone(PolicyRunner.INLINE),
            new MasterObserver() {});

    @Test
    void inTheSteadyState() {
        master.start(0, () -> {});
        EventChannels channels = new Channels(drive.facade(), handlers::add);
        FaultHandler ignored = fault -> {};
        List<Publisher> publishers = List.of(
                channels.hardRealTime("periodic").announce(Periodic.every(ms(50)), ignored),
                channels.hardRealTime("sporadic").announce(Sporadic.atMostEvery(ms(100)), ignored),
                channels.softRealTime("soft").announce(Soft.within(ms(500)).queue(4), ignored),
                channels.nonRealTime("bulk").announce(Bulk.upTo(8).queue(8), ignored));
        Set<String> delivered = new HashSet<>();
        EventChannels subscribers = new Channels(gateway.facade(), handlers::add);
        publishers.forEach(publisher ->
                subscribers.any(publisher.subject()).subscribe(event -> delivered.add(event.subject()), ignored));
        bytesInThreeSeconds(publishers);
        delivered.clear();

        // The JVM allocates on a thread that asks for a method to be optimised. That happens once, and a fault every
        // time.
        assertThat(LongStream.range(0, 12)
                        .map(attempt -> bytesInThreeSeconds(publishers))
                        .filter(bytes -> bytes == 0)
                        .findFirst())
                .isPresent();
        assertThat(delivered).hasSize(publishers.size());
        assertThat(drive.facade().endpoints())
                .anyMatch(endpoint -> endpoint instanceof PeriodicSender sender && sender.recoveredInstances() > 0);
    }

    private long bytesInThreeSeconds(List<Publisher> publishers) {
        long bytes = 0;
        for (long endNs = nowNs + 3000 * MS; nowNs < endNs; nowNs += STEP_NS) {
            boolean stalled = nowNs % (310 * MS) < 15 * MS;
            bytes -= threads.getCurrentThreadAllocatedBytes();
            gateway.work(nowNs);
            if (!stalled) {
                drive.work(nowNs);
            }
            bytes += threads.getCurrentThreadAllocatedBytes();
            master.work();
            group.deliver(nowNs);
            while (!handlers.isEmpty()) {
                handlers.remove().run();
            }
            if (nowNs % (2 * MS) == 0) {
                publishers.forEach(publisher -> publisher.publish(new byte[8]));
            }
        }
        return bytes;
    }
}
