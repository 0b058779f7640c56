package dev.cantus.transport.socketcan;

import dev.cantus.can.CanFilter;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import dev.cantus.support.transport.CanDriver;
import dev.cantus.support.transport.DriverTransport;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One interface, through one socket at a time. A thread reads it, and opens another whenever it fails; a second thread
 * sets its filters.
 *
 * <p>A frame's time is the kernel's software timestamp, and a frame counts as sent when its echo comes. With over 400
 * subscriptions, or while a tool such as {@code monitor} is on the bus, every frame is received.
 */
final class SocketCanDriver implements CanDriver, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(SocketCanDriver.class);
    private static final long REOPEN_NS = 250_000_000;
    private static final long STOP_PATIENCE_MS = 5_000;

    /** Not every driver announces a restart, so a controller that is bus-off on a quiet bus is looked at this often. */
    private static final long INSPECT_NS = 250_000_000;

    private final SocketCanSettings settings;
    private final Kernel kernel;
    private final DriverTransport transport;
    private final KernelFilters filters;
    private final ProblemLog log;
    private final Thread reader;
    private final Thread filterer;
    private final ControllerState controller = new ControllerState();
    private final BackPressure backPressure = new BackPressure();
    private final AtomicLong refusals = new AtomicLong();
    private final ByteBuffer outgoing = KernelFrames.allocate();
    private final ByteBuffer incoming = KernelFrames.allocate();
    private final CanFrame received = new CanFrame();
    private volatile @Nullable CanSocket socket;
    private volatile List<InterfaceProblem> problems = List.of();
    private volatile boolean running = true;

    /** The kernel reports a failure to whichever thread calls next, which leaves it here for the reader. */
    private volatile @Nullable KernelException failure;

    private DeviceDetails details = DeviceDetails.UNKNOWN;
    private long inspectedNs;

    SocketCanDriver(SocketCanSettings settings, Kernel kernel) {
        this.settings = settings;
        this.kernel = kernel;
        this.reader = new Thread(this::runReader, "cantus-socketcan-" + settings.bus());
        this.filterer = new Thread(this::runFilterer, "cantus-socketcan-filters-" + settings.bus());
        this.filters = new KernelFilters(settings.echoTimeout().toNanos(), () -> LockSupport.unpark(filterer));
        this.log = new ProblemLog(
                text -> LOG.warn("Bus {}: {}", settings.bus(), text),
                () -> LOG.info("Bus {}: {} is up", settings.bus(), settings.device()));
        this.transport = new DriverTransport(
                settings.timing(),
                settings.controller().over(KnownControllers.of(kernel.driverOf(settings.device()))),
                settings.listenOnly(),
                settings.echoTimeout(),
                this);
    }

    CanTransport start() {
        filterer.start();
        reader.start();
        return transport;
    }

    @Override
    public boolean send(CanFrame frame) {
        CanSocket open = socket;
        if (open == null || failure != null || !filters.passEchoOf(frame) || !backPressure.mayTry(System.nanoTime())) {
            return false;
        }
        try {
            KernelFrames.encode(frame, outgoing);
            open.write(outgoing);
            backPressure.onTaken();
            return true;
        } catch (KernelException e) {
            if (e.isTemporary()) {
                refusals.incrementAndGet();
                backPressure.onRefused(System.nanoTime());
            } else {
                failure = e;
            }
            return false;
        }
    }

    @Override
    public void accept(List<CanFilter> wanted) {
        filters.want(wanted);
    }

    @Override
    public Map<String, String> status() {
        List<InterfaceProblem> now = problems;
        boolean sends = !settings.listenOnly() && now.stream().noneMatch(InterfaceProblem::stopsSending);
        Map<String, String> status = new LinkedHashMap<>();
        status.put("interface", settings.device() + (socket == null ? ", down" : sends ? ", up" : ", not sending"));
        controller.describe(status);
        if (refusals.get() > 0) {
            status.put("queue full", refusals.toString());
        }
        for (int i = 0; i < now.size(); i++) {
            status.put(i == 0 ? "problem" : "problem " + (i + 1), now.get(i).text());
        }
        return status;
    }

    @Override
    public void close() {
        running = false;
        stop(reader);
        stop(filterer);
    }

    private void runReader() {
        while (running) {
            try (CanSocket open =
                    kernel.open(settings.device(), settings.timing().fd())) {
                serve(open);
            } catch (KernelException e) {
                report(List.of(InterfaceProblem.of(settings, e)));
                LockSupport.parkNanos(REOPEN_NS);
            }
        }
    }

    private void serve(CanSocket open) throws KernelException {
        ReceiveClock clock = new ReceiveClock(System.nanoTime());
        try {
            failure = null;
            filters.use(open);
            inspect();
            socket = open;
            review();
            readAll(open, clock);
        } finally {
            // After these two, no other thread can be using the descriptor that is about to be closed.
            transport.setUp(false);
            filters.use(null);
            socket = null;
            controller.startFrom(DeviceDetails.UNKNOWN);
        }
    }

    private void readAll(CanSocket open, ReceiveClock clock) throws KernelException {
        int drops = 0;
        while (running) {
            KernelException elsewhere = failure;
            if (elsewhere != null) {
                throw elsewhere;
            }
            long beforeNs = System.nanoTime();
            if (open.read(incoming)) {
                if (open.drops() != drops) {
                    transport.overrun(open.drops() - drops);
                    drops = open.drops();
                }
                dispatch(clock.toNanoTime(open.stampNs(), wallNs(), System.nanoTime()));
            } else {
                clock.emptyAt(beforeNs);
            }
            if (controller.isOff() && beforeNs - inspectedNs > INSPECT_NS) {
                inspect();
                review();
            }
        }
    }

    private void dispatch(long endNs) {
        int id = KernelFrames.id(incoming);
        if ((id & KernelFrames.ERROR) != 0) {
            onError();
        } else {
            if (controller.isOff()) {
                // A controller that is bus-off hears nothing. An MCP2515 comes back without an error frame to say so.
                controller.onTraffic();
                review();
            }
            backPressure.onFrameRead();
            transport.receivedOrEchoed(KernelFrames.decode(incoming, received), endNs);
        }
    }

    private void onError() {
        boolean wasOff = controller.isOff();
        controller.onError(incoming);
        if (ControllerState.reportsOverflow(incoming)) {
            transport.overrun(1);
        }
        if (controller.isOff() != wasOff) {
            inspectedNs = System.nanoTime();
            review();
        }
    }

    private void inspect() {
        details = kernel.inspect(settings.device());
        inspectedNs = System.nanoTime();
        controller.startFrom(details);
    }

    /** Decides whether an open socket may send. */
    private void review() {
        List<InterfaceProblem> found =
                new ArrayList<>(InterfaceProblem.of(settings, details, kernel.driverOf(settings.device())));
        if (controller.isOff()) {
            found.add(0, InterfaceProblem.busOff(settings, details));
        }
        transport.setUp(found.stream().noneMatch(InterfaceProblem::stopsSending));
        report(found);
    }

    private void report(List<InterfaceProblem> found) {
        problems = found;
        if (running) {
            log.update(found, System.nanoTime());
        }
    }

    private void runFilterer() {
        while (running) {
            long dueNs = CanPort.NEVER;
            try {
                dueNs = filters.apply(System.nanoTime());
            } catch (KernelException e) {
                failure = e;
            }
            if (dueNs == CanPort.NEVER) {
                LockSupport.park();
            } else {
                LockSupport.parkNanos(dueNs - System.nanoTime());
            }
        }
    }

    private static long wallNs() {
        return ChronoUnit.NANOS.between(Instant.EPOCH, Instant.now());
    }

    private static void stop(Thread thread) {
        thread.interrupt();
        try {
            thread.join(STOP_PATIENCE_MS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
