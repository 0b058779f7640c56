package dev.cantus.transport.virtual;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import java.util.ArrayList;
import java.util.List;

/**
 * The wire: bitwise arbitration among the ports' pending frames, each of which then takes its exact, stuffed length.
 *
 * <p>An arbitration is decided only once time has moved past it, so that all frames offered in one instant contend.
 * Ports on different threads share the bus's monitor, which is never held across anything slow.
 */
public final class VirtualBus implements CanTransport {
    /** Sees every frame, as a bus analyser would. */
    @FunctionalInterface
    public interface Tap {
        void onFrame(CanFrame frame, long endNs);
    }

    private final BitTiming timing;
    private final boolean abortable;
    private final History history = new History();
    private final List<VirtualPort> ports = new ArrayList<>();
    private final List<VirtualPort> contenders = new ArrayList<>();
    private final List<Mailbox> onWire = new ArrayList<>();
    private List<Runnable> wakeUps = List.of();
    private Tap tap = (frame, endNs) -> {};
    private long nowNs = Long.MIN_VALUE;
    private long arbitrationNs;
    private long endNs;
    private long collisions;

    public VirtualBus(BitTiming timing, boolean abortable) {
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
    public synchronized CanPort open(Runnable wakeUp) {
        VirtualPort port = new VirtualPort(this, history, wakeUp);
        ports.add(port);
        collectWakeUps();
        return port;
    }

    public synchronized void tap(Tap tap) {
        this.tap = tap;
    }

    /** Returns how often two ports sent different frames under one identifier, which destroys both on a real bus. */
    public synchronized long collisions() {
        return collisions;
    }

    /** Returns when the next frame will end, unless one is offered or aborted first. */
    public synchronized long nextEventNs() {
        if (!onWire.isEmpty()) {
            return endNs;
        }
        return contenders.isEmpty() ? CanPort.NEVER : arbitrationNs + winner().durationNs(timing);
    }

    /** Plays the wire up to this time. */
    public synchronized void advanceTo(long timeNs) {
        nowNs = Math.max(nowNs, timeNs);
        while (true) {
            if (!onWire.isEmpty() && endNs <= nowNs) {
                finishFrame();
            } else if (onWire.isEmpty() && !contenders.isEmpty() && arbitrationNs < nowNs) {
                startFrame();
            } else {
                return;
            }
        }
    }

    /** Takes note that a port's pending frames have changed. */
    void pendingChanged(VirtualPort port) {
        if (port.candidate() == null) {
            contenders.remove(port);
        } else if (!contenders.contains(port)) {
            contenders.add(port);
        }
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
    private void startFrame() {
        Mailbox winner = winner();
        endNs = arbitrationNs + winner.durationNs(timing);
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
            onWire.add(mailbox);
            port.started(mailbox);
            if (port.candidate() == null) {
                contenders.remove(i);
            }
        }
    }

    private void finishFrame() {
        CanFrame frame = onWire.get(0).frame();
        long sequence = history.add(frame, endNs);
        for (int i = 0; i < onWire.size(); i++) {
            onWire.get(i).sent(sequence, endNs);
        }
        onWire.clear();
        arbitrationNs = endNs;
        tap.onFrame(frame, endNs);
    }
}
