package dev.cantus.support.transport;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanController;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A transport whose frames cannot be withdrawn, made from a {@link CanDriver}. Any number of ports share the driver, and each
 * hears what the others send. The driver's own thread reports what it reads through the methods here.
 */
public final class DriverTransport implements CanTransport {
    private static final int MAX_PENDING = 64;

    private final BitTiming timing;
    private final CanController controller;
    private final boolean listenOnly;
    private final long confirmTimeoutNs;
    private final CanDriver driver;
    private final List<DriverPort> ports = new ArrayList<>();
    private final List<Pending> pending = new ArrayList<>();
    private final Deque<Pending> spare = new ArrayDeque<>();
    private boolean up;
    private long unconfirmed;

    /**
     * Makes a transport that is down.
     *
     * @param confirmTimeout after so long, a frame whose confirmation has not come is given up
     */
    public DriverTransport(BitTiming timing, boolean listenOnly, Duration confirmTimeout, CanDriver driver) {
        this(timing, CanController.BACK_TO_BACK, listenOnly, confirmTimeout, driver);
    }

    /** As above, for a controller that is known. */
    public DriverTransport(
            BitTiming timing, CanController controller, boolean listenOnly, Duration confirmTimeout, CanDriver driver) {
        this.controller = controller;
        this.timing = timing;
        this.listenOnly = listenOnly;
        this.confirmTimeoutNs = confirmTimeout.toNanos();
        this.driver = driver;
        Stream.generate(Pending::new).limit(MAX_PENDING).forEach(spare::add);
    }

    @Override
    public BitTiming timing() {
        return timing;
    }

    @Override
    public boolean abortable() {
        return false;
    }

    @Override
    public CanController controller() {
        return controller;
    }

    @Override
    public boolean listenOnly() {
        return listenOnly;
    }

    @Override
    public Map<String, String> status() {
        Map<String, String> status = new LinkedHashMap<>(driver.status());
        synchronized (this) {
            if (unconfirmed > 0) {
                status.put("unconfirmed", Long.toString(unconfirmed));
            }
        }
        return status;
    }

    @Override
    public boolean carriesRemoteFrames() {
        return true;
    }

    @Override
    public synchronized CanPort open(Runnable wakeUp) {
        DriverPort port = new DriverPort(this, wakeUp);
        ports.add(port);
        filtersChanged();
        return port;
    }

    /** Says whether the driver can carry frames. While it cannot, none is taken, so there is no backlog to go stale. */
    public synchronized void setUp(boolean up) {
        this.up = up;
        while (!up && !pending.isEmpty()) {
            drop(0);
        }
        if (up) {
            filtersChanged();
            ports.forEach(DriverPort::linkCameUp);
        }
    }

    /** Reports a frame of another controller. */
    public synchronized void received(CanFrame frame, long endNs) {
        for (int i = 0; i < ports.size(); i++) {
            ports.get(i).received(frame, endNs);
        }
    }

    /** Reports a frame from a driver that echoes what it sends: it confirms an equal pending frame, or is another's. */
    public synchronized void receivedOrEchoed(CanFrame frame, long endNs) {
        for (int i = 0; i < pending.size(); i++) {
            if (pending.get(i).frame.sameAs(frame)) {
                confirm(i, endNs);
                return;
            }
        }
        received(frame, endNs);
    }

    /** Reports that the oldest pending frame has been sent, for a driver that does not echo. */
    public synchronized void confirmOldest(long endNs) {
        if (!pending.isEmpty()) {
            confirm(0, endNs);
        }
    }

    /** Reports that the oldest pending frame was refused. */
    public synchronized void dropOldest() {
        if (!pending.isEmpty()) {
            drop(0);
        }
    }

    /** Reports frames that were lost before the driver could read them. */
    public synchronized void overrun(int frames) {
        ports.forEach(port -> port.overrun(frames));
    }

    boolean canSend() {
        return up && !listenOnly;
    }

    boolean send(DriverPort from, CanFrame frame, int token, long nowNs) {
        if (spare.isEmpty() || !driver.send(frame)) {
            return false;
        }
        Pending sent = spare.remove();
        sent.frame.copyFrom(frame);
        sent.port = from;
        sent.token = token;
        sent.timeoutNs = nowNs + confirmTimeoutNs;
        pending.add(sent);
        return true;
    }

    long nextTimeoutNs() {
        return pending.isEmpty() ? CanPort.NEVER : pending.get(0).timeoutNs;
    }

    void expire(long nowNs) {
        while (nowNs >= nextTimeoutNs()) {
            unconfirmed++;
            drop(0);
        }
    }

    void detach(DriverPort port) {
        ports.remove(port);
        filtersChanged();
    }

    void filtersChanged() {
        boolean all = ports.stream().anyMatch(port -> port.filters().isEmpty());
        driver.accept(
                all
                        ? List.of()
                        : ports.stream()
                                .flatMap(port -> port.filters().stream())
                                .distinct()
                                .toList());
    }

    private void confirm(int index, long endNs) {
        Pending sent = pending.remove(index);
        for (int i = 0; i < ports.size(); i++) {
            DriverPort port = ports.get(i);
            if (port == sent.port) {
                port.sent(sent.frame, sent.token, endNs);
            } else {
                port.received(sent.frame, endNs);
            }
        }
        spare.add(sent);
    }

    private void drop(int index) {
        Pending lost = pending.remove(index);
        requireNonNull(lost.port).dropped(lost.token);
        spare.add(lost);
    }

    private static final class Pending {
        final CanFrame frame = new CanFrame();

        @Nullable
        DriverPort port;

        int token;
        long timeoutNs;
    }
}
