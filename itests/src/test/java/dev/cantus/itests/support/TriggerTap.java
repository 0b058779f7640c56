package dev.cantus.itests.support;

import static dev.cantus.itests.support.Await.await;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanListener;
import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Progress;
import dev.cantus.protocol.trigger.Trigger;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/** A port of its own on a virtual bus, which reads the triggers. The container must share {@code dev.cantus.can}. */
public final class TriggerTap implements AutoCloseable {
    private static final int SLOTS = 32;

    /** A trigger: its cycle's number on the wire, and the slots that it asks for. */
    public record Cycle(int number, List<Integer> slots) {}

    private final List<Cycle> cycles = new CopyOnWriteArrayList<>();
    private final Thread thread;
    private volatile boolean open = true;

    public TriggerTap(CanTransport transport, Duration cycle) {
        var trigger = new Trigger(new BusParameters(transport.timing(), transport.abortable(), cycle.toNanos(), 0, 0));
        CanPort port = transport.open(() -> {});
        thread = new Thread(() -> listen(port, new Reader(trigger)), "trigger-tap");
        thread.setDaemon(true);
        thread.start();
    }

    /** Waits for so many more triggers, and returns all since the start. */
    public List<Cycle> afterMore(int count) {
        int enough = cycles.size() + count;
        await(count + " more triggers").until(() -> cycles.size() >= enough);
        return List.copyOf(cycles);
    }

    @Override
    public void close() {
        open = false;
        await("the tap to close").until(() -> !thread.isAlive());
    }

    private void listen(CanPort port, Reader reader) {
        try (port) {
            while (open) {
                port.poll(reader, System.nanoTime());
                LockSupport.parkNanos(10_000_000);
            }
        }
    }

    private final class Reader implements CanListener {
        private final Trigger trigger;

        Reader(Trigger trigger) {
            this.trigger = trigger;
        }

        @Override
        public void onFrame(CanFrame frame, long endNs) {
            if (Identifier.priority(frame.id()) == Priority.TRIGGER
                    && trigger.readPage(frame, endNs) == Progress.COMPLETE) {
                cycles.add(new Cycle(
                        trigger.cycle(),
                        Stream.iterate(0, slot -> slot + 1)
                                .limit(SLOTS)
                                .filter(trigger::hasSlot)
                                .toList()));
            }
        }

        @Override
        public void onSent(CanFrame frame, int token, long endNs) {}

        @Override
        public void onDropped(int token) {}

        @Override
        public void onOverrun(int frames) {
            throw new AssertionError("the tap has lost " + frames + " frames");
        }
    }
}
