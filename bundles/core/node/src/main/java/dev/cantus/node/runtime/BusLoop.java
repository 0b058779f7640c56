package dev.cantus.node.runtime;

import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import dev.cantus.node.core.ProtocolNode;
import dev.cantus.node.delivery.DeliveryQueue;
import dev.cantus.node.spi.Node;
import dev.cantus.node.spi.NodeFacade;
import dev.cantus.node.spi.NodeFactory;
import dev.cantus.protocol.BusParameters;
import dev.cantus.supervision.Heartbeat;
import dev.cantus.supervision.Problem;
import dev.cantus.supervision.ProblemSource;
import dev.cantus.support.metrics.HostLateness;
import dev.cantus.support.thread.ThreadTuning;
import dev.cantus.support.thread.Threads;
import dev.cantus.support.thread.UnexpectedFailures;
import dev.cantus.support.thread.Waiter;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The two threads of a bus in a gateway. The bus thread runs the nodes, and waits on absolute times so that it cannot
 * drift. The delivery thread takes from it all that could be slow, logging included.
 */
final class BusLoop implements NodeFactory.Running, Heartbeat, ProblemSource {
    private static final Logger LOG = LoggerFactory.getLogger(BusLoop.class);
    private static final long LONGEST_WAIT_NS = 500_000_000;
    private static final long PAUSE_AFTER_BUG_NS = 1_000_000;

    private final String bus;
    private final CanTransport transport;
    private final ThreadTuning tuning;
    private final BooleanSupplier isWoken = this::isWoken;
    private final DeliveryQueue deliveries = DeliveryQueue.stocked();
    private final HostLateness lateness = new HostLateness();
    private final AtomicLong beats = new AtomicLong();
    private final UnexpectedFailures failures;
    private final CompletableFuture<Void> tuned = new CompletableFuture<>();
    private final Thread busThread;
    private final Thread deliveryThread;
    private final Runnable wakeUp = this::wakeUp;
    private volatile List<Node> nodes = List.of();
    private volatile boolean running = true;
    private volatile boolean woken;
    private long timerNs;

    private BusLoop(String bus, CanTransport transport, ThreadTuning tuning) {
        this.bus = bus;
        this.tuning = tuning;
        this.transport = transport;
        this.failures = new UnexpectedFailures("the threads of " + bus, LOG::error);
        this.busThread = new Thread(this::runBus, "cantus-bus-" + bus);
        this.deliveryThread = new Thread(this::runDelivery, "cantus-delivery-" + bus);
    }

    /** Returns once the bus thread is tuned. */
    static BusLoop start(String bus, String name, CanTransport transport, ThreadTuning tuning) {
        BusLoop loop = new BusLoop(bus, transport, tuning);
        loop.addNode(name);
        loop.deliveryThread.start();
        loop.busThread.start();
        loop.tuned.join();
        return loop;
    }

    @Override
    public String bus() {
        return bus;
    }

    @Override
    public CanTransport transport() {
        return transport;
    }

    @Override
    public NodeFacade facade() {
        return nodes.get(0).facade();
    }

    @Override
    public synchronized NodeFacade addNode(String name) {
        Node node = new ProtocolNode(name, transport, deliveries, System::nanoTime, wakeUp);
        node.facade().health().listen(news -> LOG.warn("On {}, node {}", bus, news));
        nodes = Stream.concat(nodes.stream(), Stream.of(node)).toList();
        wakeUp();
        return node.facade();
    }

    @Override
    public ThreadTuning tuning() {
        return tuning;
    }

    @Override
    public HostLateness lateness() {
        return lateness;
    }

    @Override
    public Thread thread() {
        return busThread;
    }

    @Override
    public long beats() {
        return beats.get();
    }

    @Override
    public List<Problem> problems() {
        return failures.problems();
    }

    @Override
    public void close() {
        running = false;
        wakeUp();
        Threads.stop(busThread);
        Threads.stop(deliveryThread);
        nodes.forEach(Node::close);
    }

    private void wakeUp() {
        if (Thread.currentThread() != busThread) {
            woken = true;
            LockSupport.unpark(busThread);
        }
    }

    private boolean isWoken() {
        return woken;
    }

    private void runBus() {
        Waiter waiter;
        try {
            waiter = tuning.apply(why -> LOG.warn("The bus thread of {} {}", bus, why));
        } finally {
            tuned.complete(null);
        }
        long wakeNs = CanPort.NEVER;
        while (running) {
            woken = false;
            long nowNs = System.nanoTime();
            List<Node> all = nodes;
            long lateNs = nowNs >= wakeNs ? nowNs - wakeNs : -1;
            wakeNs = pass(all, nowNs);
            if (lateNs >= 0) {
                BusParameters parameters = all.get(0).facade().membership().bus();
                if (parameters != null) {
                    lateness.record(lateNs, parameters.hostLatencyNs());
                }
            }
            if (deliveries.takeWakeUp(nowNs)) {
                LockSupport.unpark(deliveryThread);
            }
            waiter.await(Math.min(wakeNs, deliveries.nextWakeUpNs()), timerNs, isWoken);
        }
    }

    /** Returns when the next pass is due. */
    private long pass(List<Node> all, long nowNs) {
        beats.lazySet(beats.get() | 1);
        try {
            for (int i = 0; i < all.size(); i++) {
                all.get(i).work(nowNs);
            }
            long wakeNs = CanPort.NEVER;
            timerNs = CanPort.NEVER;
            for (int i = 0; i < all.size(); i++) {
                timerNs = Math.min(timerNs, all.get(i).dueNs());
                wakeNs = Math.min(wakeNs, all.get(i).nextWakeNs());
            }
            beats.lazySet(beats.get() + 1);
            return Math.max(wakeNs, nowNs);
        } catch (Throwable e) {
            // No frame should lead here. If a bug or a transport does, the bus goes on, unless every pass fails.
            failures.note(e);
            timerNs = CanPort.NEVER;
            return nowNs + PAUSE_AFTER_BUG_NS;
        }
    }

    private void runDelivery() {

        LatenessWarning alarm = new LatenessWarning(lateness, System.nanoTime());
        while (running) {
            long nowNs = System.nanoTime();
            try {
                deliveries.deliver(nowNs);
            } catch (Throwable e) {
                failures.note(e);
            }
            failures.log(nowNs);
            alarm.look(nowNs).ifPresent(warning -> LOG.warn("On {}, {}", bus, warning));
            if (!deliveries.hasWork()) {
                LockSupport.parkNanos(LONGEST_WAIT_NS);
            }
        }
    }
}
