package dev.cantus.transport.slcan;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanTransport;
import dev.cantus.support.transport.QueuedDriver;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** The thread that writes to an open device, and confirms each frame when it should have crossed line and wire. */
final class SerialWriter {
    private static final long SECOND_NS = 1_000_000_000;
    private static final long BITS_PER_BYTE = 10;
    private static final long STOP_WITHIN_MS = 500;

    private final SerialDevice device;
    private final QueuedDriver driver;
    private final SlcanDriver.Choices choices;
    private final Thread thread;
    private final ByteBuffer out = ByteBuffer.allocate(CanTransport.MIN_QUEUE_FRAMES * LineCodec.MAX_BYTES);
    private final QueuedDriver.Writer writer = this::append;
    private long lineFreeNs = Long.MIN_VALUE;
    private volatile boolean running = true;
    private final AtomicBoolean toOpen = new AtomicBoolean(true);
    private volatile long aliveNs = System.nanoTime();
    private volatile @Nullable IOException failure;

    SerialWriter(SerialDevice device, QueuedDriver driver, SlcanDriver.Choices choices) {
        this.device = device;
        this.driver = driver;
        this.choices = choices;
        this.thread = new Thread(this::run, "cantus-slcan-writer-" + choices.bus());
        thread.start();
    }

    void openAgain() {
        toOpen.set(true);
        wakeUp();
    }

    void wakeUp() {
        LockSupport.unpark(thread);
    }

    /** Throws if writing has failed, or if frames pile up where they would go stale. */
    void check() throws IOException {
        IOException failed = failure;
        if (failed != null) {
            throw failed;
        }
        if (System.nanoTime() - aliveNs > 2 * SECOND_NS || device.unwritten() > out.capacity()) {
            failed = new IOException(choices.device() + " takes no more; is the bus connected, at this bit rate?");
            failure = failed;
            throw failed;
        }
    }

    /** Closes the channel and the device. A write that hangs ends with the device, and so does a backlog. */
    void stop() throws InterruptedException {
        running = false;
        wakeUp();
        try (device) {
            thread.join(STOP_WITHIN_MS);
            if (thread.isAlive() || failure != null) {
                device.discard();
            } else {
                device.drain();
            }
        }
        thread.join(STOP_WITHIN_MS);
    }

    private void run() {
        try {
            while (running) {
                if (toOpen.getAndSet(false)) {
                    command(choices.opening());
                }
                long nowNs = System.nanoTime();
                aliveNs = nowNs;
                lineFreeNs = Math.max(lineFreeNs, nowNs);
                out.clear();
                driver.drainTo(writer, nowNs);
                device.write(out.array(), out.position());
                nowNs = System.nanoTime();
                LockSupport.parkNanos(Math.min(driver.confirmByEstimate(nowNs), nowNs + SECOND_NS / 4) - nowNs);
            }
            command(Dialect.CLOSE);
        } catch (IOException e) {
            failure = e;
        }
    }

    private long append(CanFrame frame, long staleNs) {
        int before = out.position();
        LineCodec.write(frame, out);
        lineFreeNs += (out.position() - before) * BITS_PER_BYTE * SECOND_NS / choices.baud();
        return lineFreeNs;
    }

    private void command(String text) throws IOException {
        device.write(text.getBytes(US_ASCII), text.length());
    }
}
