package dev.cantus.master.runtime;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanListener;
import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import dev.cantus.master.Master;
import dev.cantus.master.MasterSetup;
import dev.cantus.master.admission.InitialTables;
import dev.cantus.master.planning.PolicyRunner;
import dev.cantus.master.tables.MasterObserver;
import dev.cantus.node.spi.EndpointListener;
import dev.cantus.node.spi.Node;
import dev.cantus.node.spi.NodeFacade;
import dev.cantus.node.spi.NodeFactory;
import dev.cantus.node.spi.Sender;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.Terms;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;

/**
 * Runs a node and a master for some hundred cycles in virtual time, on a wire of their own. Classes are then loaded and
 * the hot path is compiled before the first real trigger, which would otherwise be milliseconds late.
 */
@Component(service = WarmUp.class, immediate = true)
public final class WarmUp {
    /** A few more than the calls after which the JVM compiles a method. */
    private static final int CYCLES = 300;

    private static final String NODE = "warm-up";
    private static final BusParameters PARAMETERS =
            new BusParameters(BitTiming.classic(1_000_000), true, 2_000_000, 0, 0);
    private static final Terms.Periodic PERIODIC =
            new Terms.Periodic(0, PARAMETERS.cycleNs(), PARAMETERS.cycleNs(), Terms.Periodic.OPEN_PHASE, 0);
    private static final Terms SOFT = new Terms.Soft(0, PARAMETERS.cycleNs(), Terms.Soft.NO_EXPIRY);

    private long nowNs;

    @Activate
    void run() {
        InitialTables initialTables = InitialTables.of(
                        new BusRules(PARAMETERS, BusRules.NO_LIMIT),
                        FallbackPolicy.POLICY,
                        0,
                        List.of(NODE),
                        List.of(
                                new InitialTables.WantedStream(NODE, new Announcement("periodic", PERIODIC)),
                                new InitialTables.WantedStream(NODE, new Announcement("soft", SOFT))))
                .get();
        NodeFactory.Group group = NodeFactory.INSTANCE.newGroup();
        Node node = group.newNode(NODE, new Echo(), () -> nowNs, () -> {});
        node.commission(initialTables.roster());
        NodeFacade facade = node.facade();
        EndpointListener deaf = new EndpointListener() {};
        List<Sender> senders = List.of(
                facade.produce("periodic", PERIODIC, Contexts.NONE, 0, deaf),
                facade.announce("soft", SOFT, Contexts.NONE, 1, deaf));
        senders.forEach(sender -> facade.subscribe(sender.subject(), null, false, deaf));
        Master master = new Master(
                facade,
                initialTables,
                Master.DEFAULT_PLAN_CYCLES,
                MasterSetup.alone(PolicyRunner.INLINE),
                new MasterObserver() {});
        master.start(nowNs, () -> {});
        for (int cycle = 1; cycle <= CYCLES; cycle++) {
            senders.forEach(sender -> sender.send(ByteBuffer.allocate(0), Map.of()));
            for (long endNs = cycle * PARAMETERS.cycleNs();
                    nowNs < endNs;
                    nowNs = Math.min(endNs, Math.max(nowNs + 1, node.nextWakeNs()))) {
                node.work(nowNs);
            }
            master.work();
            group.deliver(nowNs);
        }
    }

    /** A wire with one controller, on which each frame simply takes its time. */
    private static final class Echo implements CanTransport, CanPort {
        private record Sent(CanFrame frame, int token, long endNs) {}

        private final Deque<Sent> wire = new ArrayDeque<>();

        @Override
        public BitTiming timing() {
            return PARAMETERS.timing();
        }

        @Override
        public boolean abortable() {
            return true;
        }

        @Override
        public CanPort open(Runnable wakeUp) {
            return this;
        }

        @Override
        public boolean offer(CanFrame frame, int token, long nowNs) {
            long startNs = wire.isEmpty() ? nowNs : wire.getLast().endNs();
            return wire.add(new Sent(new CanFrame().copyFrom(frame), token, startNs + timing().exactNs(frame)));
        }

        @Override
        public boolean abort(int token, long nowNs) {
            return false;
        }

        @Override
        public void poll(CanListener listener, long nowNs) {
            while (nextEventNs() <= nowNs) {
                Sent sent = wire.remove();
                listener.onSent(sent.frame(), sent.token(), sent.endNs());
            }
        }

        @Override
        public long nextEventNs() {
            return wire.isEmpty() ? NEVER : wire.element().endNs();
        }

        @Override
        public void close() {}
    }
}
