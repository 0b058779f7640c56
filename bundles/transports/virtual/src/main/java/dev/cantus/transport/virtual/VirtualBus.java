package dev.cantus.transport.virtual;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanController;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The wire: bitwise arbitration among the ports' pending frames, each of which then takes its exact, stuffed length.
 * One that a {@linkplain #faults() fault} destroys is followed by an error frame, and contends again.
 *
 * <p>An arbitration is decided only once time has moved past it, so that all frames offered in one instant contend.
 * Ports on different threads share the bus's monitor, which is never held across anything slow.
 */
public final class VirtualBus implements CanTransport {
    /** Sees every frame, as a bus analyser would. */
    @FunctionalInterface
    public interface Tap {
        void onFrame(CanFrame frame, long endNs);

        /** An attempt has failed. The times are those of its first bit and of the end of the error frame. */
        default void onError(long startNs, long endNs) {}
    }

    private final BitTiming timing;
    private final boolean abortable;
    private final FrameRing history = new FrameRing();
    private final List<VirtualPort> ports = new ArrayList<>();
    private final List<VirtualPort> contenders = new ArrayList<>();
    private final List<VirtualPort> onWire = new ArrayList<>();
    private final Queue<VirtualPort> resting = new PriorityQueue<>(Comparator.comparingLong(VirtualPort::restsUntilNs));
    private final BusFaults faults;
    private CanFrame frame = new CanFrame();
    private @Nullable TransmissionFault fault;
    private List<Runnable> wakeUps = List.of();
    private Tap tap = (seen, atNs) -> {};
    private long nowNs = Long.MIN_VALUE;
    private long arbitrationNs;
    private long endNs;
    private long busyNs;
    private long collisions;
    private long errorFrames;
    private long busOffs;

    public VirtualBus(BitTiming timing, boolean abortable) {
        this(timing, abortable, 0);
    }

    /** The seed decides the random faults. */
    public VirtualBus(BitTiming timing, boolean abortable, long seed) {
        this.faults = new BusFaults(this, timing, seed);
        this.timing = timing;
        this.abortable = abortable;
    }

    @Override
    public BitTiming timing() {
        return timing;
    }

    @Override
    public boolean abortable() {
        return abortable;
    }

    @Override
    public boolean carriesRemoteFrames() {
        return true;
    }

    @Override
    public CanPort open(Runnable wakeUp) {
        return open("", wakeUp);
    }

    /** Attaches a controller under a name, by which a {@link TransmissionFault} can choose it. */
    public CanPort open(String name, Runnable wakeUp) {
        return open(name, CanController.BACK_TO_BACK, wakeUp);
    }

    /** As above, for a controller that may pause between its frames. */
    public synchronized CanPort open(String name, CanController controller, Runnable wakeUp) {
        VirtualPort port = new VirtualPort(name, controller, this, history, wakeUp);
        ports.add(port);
        collectWakeUps();
        return port;
    }

    /** Returns the state and the counters of the worst controllers, once there has been an error. */
    @Override
    public synchronized Map<String, String> status() {
        Map<String, String> status = new LinkedHashMap<>();
        if (errorFrames > 0) {
            List<ErrorCounters> all = ports.stream().map(VirtualPort::counters).toList();
            status.put(
                    "state",
                    all.stream().anyMatch(ErrorCounters::isBusOff)
                            ? "bus-off"
                            : all.stream().anyMatch(ErrorCounters::isPassive) ? "error-passive" : "error-active");
            status.put("transmit-errors", highest(all, ErrorCounters::transmit));
            status.put("receive-errors", highest(all, ErrorCounters::receive));
            status.put("error-frames", Long.toString(errorFrames));
            status.put("bus-offs", Long.toString(busOffs));
        }
        return status;
    }

    public BusFaults faults() {
        return faults;
    }

    public synchronized void tap(Tap tap) {
        this.tap = tap;
    }

    /** Returns how long frames and error frames have occupied the wire. */
    public synchronized long busyNs() {
        return busyNs;
    }

    /** Returns how often two ports sent different frames under one identifier, which destroys both on a real bus. */
    public synchronized long collisions() {
        return collisions;
    }

    /** Returns when the wire must next be played, unless a frame is offered or aborted first. */
    public synchronized long nextEventNs() {
        if (!onWire.isEmpty()) {
            return Math.min(endNs, nextResumeNs());
        }
        if (contenders.isEmpty()) {
            return nextResumeNs();
        }
        // Under faults, the end of an attempt is known only once it has started.
        return Math.min(arbitrationNs + (faults.any() ? 1 : winner().durationNs(timing)), nextResumeNs());
    }

    /** Plays the wire up to this time. */
    public synchronized void advanceTo(long timeNs) {
        play(timeNs);
    }

    /** The same for a port, which already holds the monitor. Taking it again would cost as much as the first time. */
    void play(long timeNs) {
        nowNs = Math.max(nowNs, timeNs);
        while (true) {
            long nextNs = !onWire.isEmpty() ? endNs : contenders.isEmpty() ? CanPort.NEVER : arbitrationNs + 1;
            if (nextResumeNs() <= nowNs && nextResumeNs() < nextNs) {
                resume(resting.remove());
            } else if (nextNs > nowNs) {
                return;
            } else if (onWire.isEmpty()) {
                startAttempt();
            } else {
                finishAttempt();
            }
        }
    }

    /** Takes note that a port's pending frames have changed. */
    void pendingChanged(VirtualPort port) {
        enter(port);
        if (onWire.isEmpty()) {
            arbitrationNs = nowNs;
            for (int i = 0; i < wakeUps.size(); i++) {
                wakeUps.get(i).run();
            }
        }
    }

    void detach(VirtualPort port) {
        ports.remove(port);
        collectWakeUps();
        pendingChanged(port);
    }

    private void enter(VirtualPort port) {
        if (port.candidate() == null) {
            contenders.remove(port);
        } else if (!contenders.contains(port)) {
            contenders.add(port);
        }
    }

    private long nextResumeNs() {
        return resting.isEmpty() ? CanPort.NEVER : resting.element().restsUntilNs();
    }

    private void resume(VirtualPort port) {
        if (onWire.isEmpty()) {
            arbitrationNs = Math.max(arbitrationNs, port.restsUntilNs());
        }
        port.resume();
        enter(port);
    }

    private void collectWakeUps() {
        wakeUps = ports.stream().map(VirtualPort::wakeUp).distinct().toList();
    }

    private Mailbox winner() {
        Mailbox winner = requireNonNull(contenders.get(0).candidate());
        for (int i = 1; i < contenders.size(); i++) {
            Mailbox other = requireNonNull(contenders.get(i).candidate());
            winner = other.arbitrationField() < winner.arbitrationField() ? other : winner;
        }
        return winner;
    }

    /** Frames that are equal bit for bit all win, and cross the wire as one. */
    private void startAttempt() {
        Mailbox winner = winner();
        long durationNs = winner.durationNs(timing);
        frame = winner.frame();
        fault = faults.any() ? faults.strike(frame, arbitrationNs, durationNs) : null;
        endNs = arbitrationNs + (fault == null ? durationNs : faults.occupiedNs(fault, durationNs));
        for (int i = contenders.size() - 1; i >= 0; i--) {
            VirtualPort port = contenders.get(i);
            Mailbox mailbox = requireNonNull(port.candidate());
            if (mailbox.arbitrationField() != winner.arbitrationField()) {
                continue;
            }
            if (!mailbox.frame().sameAs(winner.frame())) {
                collisions++;
                continue;
            }
            onWire.add(port);
            port.started(mailbox);
            if (port.candidate() == null) {
                contenders.remove(i);
            }
        }
    }

    private void finishAttempt() {
        boolean failed = fault != null && !(fault instanceof TransmissionFault.Omission);
        errorFrames += failed ? 1 : 0;
        for (int i = 0; errorFrames > 0 && i < ports.size(); i++) {
            ports.get(i).counters().onAttempt(ports.get(i).isSending(), failed && faults.countsErrors());
        }
        // A failed attempt enters the history only if some port has to hear of it.
        boolean news = !(fault instanceof TransmissionFault.BitError)
                || onWire.stream().anyMatch(VirtualPort::givesUp);
        long sequence = news ? history.add(frame, endNs, missing()) : history.end();
        for (int i = 0; i < onWire.size(); i++) {
            conclude(onWire.get(i), failed, sequence);
        }
        onWire.clear();
        long startNs = arbitrationNs;
        busyNs += endNs - startNs;
        arbitrationNs = endNs;
        if (failed) {
            tap.onError(startNs, endNs);
        } else {
            tap.onFrame(frame, endNs);
        }
    }

    private void conclude(VirtualPort sender, boolean failed, long sequence) {
        if (!failed) {
            sender.sent(sequence, endNs);
        } else if (sender.givesUp()) {
            sender.drop(sequence);
        } else {
            sender.retry();
        }
        busOffs += sender.counters().isBusOff() ? 1 : 0;
        if (sender.rest(endNs)) {
            resting.add(sender);
        }
        enter(sender);
    }

    /** Returns the ports that do not receive the attempt that has just ended. */
    private Set<VirtualPort> missing() {
        if (fault == null && resting.isEmpty()) {
            return Set.of();
        }
        return ports.stream().filter(port -> !receives(port)).collect(Collectors.toSet());
    }

    private boolean receives(VirtualPort port) {
        if (port.isSending() || port.counters().isBusOff()) {
            return false;
        }
        if (fault instanceof TransmissionFault.Omission omission) {
            return !omission.receivers().test(port.name());
        }
        return fault instanceof TransmissionFault.Duplication duplication
                ? duplication.receivers().test(port.name())
                : fault == null;
    }

    private static String highest(List<ErrorCounters> all, ToIntFunction<ErrorCounters> counter) {
        return Integer.toString(all.stream().mapToInt(counter).max().orElse(0));
    }
}
