package dev.cantus.devices.ctl;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanListener;
import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import java.util.concurrent.locks.LockSupport;

/** Sends frames in order, each at its time or as soon after as the wire allows, on the calling thread. */
final class FramePlayer implements AutoCloseable {
    /** A bus that takes or confirms nothing for so long is down. */
    private static final long PATIENCE_NS = 5_000_000_000L;

    private static final long LONGEST_SLEEP_NS = 100_000_000;

    private final CanPort port;
    private final Runnable busCheck;
    private final int window;
    private final CanListener confirmations = new Confirmations();
    private volatile boolean awaitingPort;
    private int unconfirmed;
    private long lost;
    private long worstLatenessNs;
    private long checkedNs = System.nanoTime();

    /** {@code busCheck} is run now and then, and ends the playing by throwing. */
    FramePlayer(CanTransport transport, Runnable busCheck) {
        Thread caller = Thread.currentThread();
        this.port = transport.open(() -> LockSupport.unpark(awaitingPort ? caller : null));
        this.busCheck = busCheck;
        // An abortable port would sort its frames by priority. Any other may share its queue with the node's.
        this.window = transport.abortable() ? 1 : 2;
    }

    void play(CanFrame frame, long dueNs) throws InterruptedException {
        checkInterrupt();
        while (System.nanoTime() - dueNs < 0) {
            sleepUntil(dueNs);
        }
        long sinceNs = System.nanoTime();
        while (unconfirmed >= window || !port.offer(frame, 0, System.nanoTime())) {
            awaitPort(sinceNs);
        }
        unconfirmed++;
        worstLatenessNs = Math.max(worstLatenessNs, System.nanoTime() - dueNs);
    }

    /** Waits until the last frame has left. */
    void finish() throws InterruptedException {
        long sinceNs = System.nanoTime();
        while (unconfirmed > 0) {
            awaitPort(sinceNs);
        }
    }

    /** Returns how many frames the transport gave up. */
    long lost() {
        return lost;
    }

    long worstLatenessNs() {
        return worstLatenessNs;
    }

    @Override
    public void close() {
        port.close();
    }

    private void awaitPort(long sinceNs) throws InterruptedException {
        awaitingPort = true;
        int before = unconfirmed;
        port.poll(confirmations, System.nanoTime());
        if (unconfirmed == before) {
            if (System.nanoTime() - sinceNs > PATIENCE_NS) {
                throw new IllegalStateException("the bus takes no frames; see 'status'");
            }
            sleepUntil(port.nextEventNs());
        }
        awaitingPort = false;
    }

    private void sleepUntil(long wakeNs) throws InterruptedException {
        long nowNs = System.nanoTime();
        LockSupport.parkNanos(Math.min(wakeNs, nowNs + LONGEST_SLEEP_NS) - nowNs);
        checkInterrupt();
        if (nowNs - checkedNs > LONGEST_SLEEP_NS) {
            checkedNs = nowNs;
            busCheck.run();
        }
        port.poll(confirmations, System.nanoTime());
    }

    private static void checkInterrupt() throws InterruptedException {
        if (Thread.interrupted()) {
            throw new InterruptedException("the replay was interrupted");
        }
    }

    private final class Confirmations implements CanListener {
        @Override
        public void onSent(CanFrame frame, int token, long endNs) {
            unconfirmed--;
        }

        @Override
        public void onDropped(int token) {
            unconfirmed--;
            lost++;
        }

        @Override
        public void onFrame(CanFrame frame, long endNs) {}

        @Override
        public void onOverrun(int frames) {}
    }
}
