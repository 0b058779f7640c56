package dev.cantus.devices;

import dev.cantus.api.RefusedException;
import dev.cantus.can.CanFilter;
import dev.cantus.can.CanPort;
import dev.cantus.network.dbc.DbcMessage;
import dev.cantus.node.spi.BusNode;
import dev.cantus.protocol.BusParameters;
import dev.cantus.support.thread.Threads;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Runs a bus's {@link TransmitPacer} in real time, on a port and a thread of its own that start with the first writer. */
final class TransmitThread {

    /** The cycle by which events are paced where no master sets one. */
    private static final long DEFAULT_CYCLE_NS = 10_000_000;

    /** Even an idle port is emptied now and then, so that no confirmation waits behind a full ring. */
    private static final long IDLE_NS = 100_000_000;

    private final BusNode node;
    private final MessageIndex messageIndex;
    private final TransmitPacer pacer;
    private volatile @Nullable Thread thread;
    private volatile boolean closed;

    TransmitThread(BusNode node, MessageIndex messageIndex) {
        this.node = node;
        this.messageIndex = messageIndex;
        this.pacer = new TransmitPacer(node.transport().timing(), this::eventGapNs, () -> LockSupport.unpark(thread));
    }

    synchronized TransmitPacer.Claim claim(MessageIndex.Entry entry, Runnable onLoss) throws RefusedException {
        int maxBytes = node.transport().timing().maxBytes();
        if (closed) {
            throw new RefusedException("the devices of " + node.bus() + " have changed, or have gone");
        } else if (node.transport().listenOnly()) {
            throw new RefusedException(node.bus() + " is listen-only");
        } else if (!entry.ours()) {
            throw new RefusedException(
                    "this gateway is not its sender; if no device sends it, add it to 'sends' in the "
                            + DevicesComponent.PID + " configuration");
        } else if (entry.message().length() > maxBytes) {
            throw new RefusedException("it has %d bytes, and a frame on %s at most %d"
                    .formatted(entry.message().length(), node.bus(), maxBytes));
        }
        if (thread == null) {
            Thread started = DeviceRegistry.daemon(this::run, "cantus-devices-" + node.bus());
            thread = started;
            started.start();
        }
        return pacer.claim(entry, onLoss);
    }

    synchronized void close() {
        closed = true;
        pacer.releaseAll();
        Thread running = thread;
        if (running != null) {
            Threads.stop(running);
        }
    }

    /** The port wakes nobody: it hears every frame of the bus, and a confirmation can wait for the next look. */
    private void run() {
        try (CanPort port = node.transport().open(() -> {})) {
            port.accept(messageIndex.entries().stream()
                    .filter(MessageIndex.Entry::ours)
                    .map(entry -> filter(entry.message()))
                    .toList());
            while (!closed) {
                long nowNs = System.nanoTime();
                long nextNs = Math.min(pacer.work(port, nowNs), nowNs + IDLE_NS);
                LockSupport.parkNanos(nextNs - System.nanoTime());
            }
        } finally {
            closed = true;
            pacer.releaseAll();
        }
    }

    private long eventGapNs() {
        BusParameters bus = node.facade().membership().bus();
        return (bus == null ? DEFAULT_CYCLE_NS : bus.cycleNs()) / messageIndex.eventsPerCycle();
    }

    private static CanFilter filter(DbcMessage message) {
        return new CanFilter(message.id(), message.extended() ? 0x1FFFFFFF : 0x7FF, message.extended());
    }
}
