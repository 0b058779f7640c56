package dev.cantus.devices;

import dev.cantus.api.Outcome;
import dev.cantus.api.RefusedException;
import dev.cantus.network.j1939.AddressClaim;
import dev.cantus.network.j1939.J1939Id;
import dev.cantus.network.j1939.LongMessages;
import dev.cantus.node.spi.BusNode;
import dev.cantus.protocol.BusParameters;
import dev.cantus.supervision.Problem;
import dev.cantus.support.thread.Threads;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Runs a bus's {@link DevicePort} in real time, on a thread that starts with the first writer, or at once where a frame may be J1939's. */
final class DeviceThread {

    /** The cycle by which events are paced where no master sets one. */
    private static final long DEFAULT_CYCLE_NS = 10_000_000;

    /** Even an idle port is emptied now and then, so that no confirmation waits behind a full ring. */
    private static final long IDLE_NS = 100_000_000;

    private final BusNode node;
    private final MessageIndex messageIndex;
    private final DeviceSubjects subjects;
    private final TransmitPacer pacer;
    private volatile @Nullable DevicePort port;
    private volatile @Nullable Thread thread;
    private volatile boolean closed;

    DeviceThread(BusNode node, MessageIndex messageIndex, DeviceSubjects subjects) {
        this.node = node;
        this.subjects = subjects;
        this.messageIndex = messageIndex;
        long name = messageIndex
                .j1939Name()
                .orElse(AddressClaim.gatewayName(node.facade().name().hashCode()));
        this.pacer =
                new TransmitPacer(node.transport().timing(), name, this::eventGapNs, () -> LockSupport.unpark(thread));
        if (messageIndex.hasExtended()) {
            start();
        }
    }

    synchronized WriterQueue claim(MessageIndex.Entry entry, Runnable onLoss) throws RefusedException {
        J1939Id group = entry.group();
        int maxBytes = group != null && entry.isLongOn(node.transport().timing())
                ? LongMessages.maxBytes(group)
                : node.transport().timing().maxBytes();
        if (closed) {
            throw new RefusedException("the devices of " + node.bus() + " have changed, or have gone");
        } else if (node.transport().listenOnly()) {
            throw new RefusedException(node.bus() + " is listen-only");
        } else if (!entry.ours()) {
            throw new RefusedException(
                    "this gateway is not its sender; if no device sends it, add it to 'sends' in the "
                            + DevicesComponent.PID + " configuration");
        } else if (entry.message().length() > maxBytes) {
            throw new RefusedException("it has %d bytes, and a message on %s at most %d"
                    .formatted(entry.message().length(), node.bus(), maxBytes));
        }
        start();
        return pacer.claim(entry, onLoss);
    }

    Outcome request(int pgn, int destination) {
        if (node.transport().listenOnly()) {
            throw new IllegalStateException(node.bus() + " is listen-only");
        } else if (closed) {
            return Outcome.CLOSED;
        }
        boolean taken = pacer.request(messageIndex.j1939Address(), pgn, destination);
        LockSupport.unpark(thread);
        return taken ? Outcome.TAKEN : Outcome.QUEUE_FULL;
    }

    boolean isRefused(int pgn, int destination) {
        return pacer.isRefused(pgn, destination);
    }

    List<Problem> problems() {
        List<Problem> problems = new ArrayList<>();
        pacer.lostAddresses()
                .forEach((preferred, now) -> problems.add(Problem.warning(
                        "another device has won the J1939 address " + J1939Id.text(preferred)
                                + (now == J1939Id.NO_ADDRESS
                                        ? ", so nothing is sent"
                                        : ", so this gateway sends from " + J1939Id.text(now)),
                        "give the devices' configuration a free 'j1939-address'")));
        DevicePort open = port;
        if (open != null && open.knownByPgnAlone() > 0) {
            problems.add(Problem.warning(
                    "some frames match no message, but would by their PGN",
                    "if the bus is J1939, set 'j1939 = true' in the devices' configuration"));
        }
        if (open != null && open.lostFrames() > 0 && messageIndex.hasParameterGroups()) {
            problems.add(Problem.warning(
                    "frames were lost before the J1939 thread could read them", "lower the load on this host"));
        }
        return problems;
    }

    private void start() {
        if (thread == null) {
            Thread started = DeviceRegistry.daemon(this::run, "cantus-devices-" + node.bus());
            thread = started;
            started.start();
        }
    }

    synchronized void close() {
        closed = true;
        pacer.releaseAll();
        Thread running = thread;
        if (running != null) {
            Threads.stop(running);
        }
    }

    /** Without parameter groups, the port wakes nobody: a confirmation can wait for the next look. */
    private void run() {
        boolean listens = messageIndex.hasParameterGroups();
        Runnable wakeUp = listens ? () -> LockSupport.unpark(thread) : () -> {};
        try (DevicePort open = new DevicePort(
                node.transport().open(wakeUp),
                messageIndex,
                pacer,
                () -> node.facade().membership().bus() != null,
                subjects::deliver)) {
            port = open;
            while (!closed) {
                long nowNs = System.nanoTime();
                long nextNs = Math.min(open.work(nowNs), nowNs + IDLE_NS);
                LockSupport.parkNanos((listens ? Math.min(nextNs, open.nextEventNs()) : nextNs) - System.nanoTime());
            }
        } finally {
            closed = true;
            pacer.releaseAll();
        }
    }

    private long eventGapNs() {
        BusParameters bus = node.facade().membership().bus();
        return (bus == null ? DEFAULT_CYCLE_NS : bus.cycleNs()) / Math.max(1, messageIndex.eventsPerCycle());
    }
}
