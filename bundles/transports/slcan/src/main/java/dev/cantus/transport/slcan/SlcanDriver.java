package dev.cantus.transport.slcan;

import com.fazecast.jSerialComm.SerialPort;
import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanTransport;
import dev.cantus.support.transport.QueuedDriver;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps an adapter open and reads from it, on a thread of its own. */
final class SlcanDriver implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(SlcanDriver.class);
    private static final long RETRY_MS = 500;
    private static final long REFUSAL_SHOWN_NS = TimeUnit.MINUTES.toNanos(1);

    private static final Set<SlcanDriver> ALL = ConcurrentHashMap.newKeySet();
    private static final AtomicBoolean HOOKED = new AtomicBoolean();

    /**
     * Which adapter to use, and how.
     *
     * @param opening the commands that open its channel
     * @param cautions what the user must know of it
     */
    record Choices(
            String bus,
            Path device,
            int baud,
            BitTiming timing,
            boolean listenOnly,
            String opening,
            List<String> cautions) {}

    private final Choices choices;
    private final QueuedDriver driver;
    private final Thread thread;
    private final CountDownLatch closed = new CountDownLatch(1);
    private volatile @Nullable SerialWriter transmitter;
    private boolean refusing;
    private long refusedNs;

    SlcanDriver(Choices choices) {
        this.choices = choices;
        this.driver = new QueuedDriver(choices.timing, choices.listenOnly, this::wakeTransmitter);
        this.thread = new Thread(this::run, "cantus-slcan-" + choices.bus);
        driver.problems(choices.cautions);
        ALL.add(this);
        thread.start();
    }

    CanTransport transport() {
        return driver.transport();
    }

    @Override
    public void close() {
        closed.countDown();
        try {
            thread.join();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        ALL.remove(this);
    }

    private void wakeTransmitter() {
        SerialWriter current = transmitter;
        if (current != null) {
            current.wakeUp();
        }
    }

    private void run() {
        try {
            if (!HOOKED.getAndSet(true)) {
                // At exit the library unloads itself without waiting for the gateway, but runs this first.
                SerialPort.addShutdownHook(new Thread(() -> ALL.forEach(SlcanDriver::close), "cantus-slcan-exit"));
            }
            do {
                attempt();
            } while (!closed.await(RETRY_MS, TimeUnit.MILLISECONDS));
        } catch (LinkageError e) {
            String cause =
                    "the native library of jSerialComm does not load; it needs a java.io.tmpdir that allows programs";
            driver.down(cause);
            LOG.error("{} stays down: {} ({})", choices.bus, cause, e.toString());
        } catch (InterruptedException e) {
            driver.down("interrupted");
        }
    }

    private void attempt() throws InterruptedException {
        try {
            SerialDevice device = new SerialDevice(choices.device, choices.baud);
            SerialWriter writing = new SerialWriter(device, driver, choices);
            transmitter = writing;
            try {
                driver.up(choices.device + ", which has not answered yet");
                LOG.info("{} is open on {}", choices.bus, choices.device);
                read(device, writing);
            } finally {
                driver.down("closed");
                writing.stop();
            }
        } catch (IOException e) {
            if (driver.down(String.valueOf(e.getMessage()))) {
                LOG.warn("{} is down, and will be tried again: {}", choices.bus, e.getMessage());
            }
        }
    }

    private void read(SerialDevice device, SerialWriter writing) throws IOException {
        byte[] in = new byte[4096];
        LineCodec lines = new LineCodec();
        CanFrame frame = new CanFrame();
        Opening opening = new Opening(choices.opening, System.nanoTime());
        boolean confirmed = false;
        while (closed.getCount() > 0) {
            int count = device.read(in);
            long nowNs = System.nanoTime();
            for (int i = 0; i < count; i++) {
                LineCodec.Found found = lines.read(in[i], frame);
                switch (opening.hear(found, nowNs) ? LineCodec.Found.NOTHING : found) {
                    case FRAME -> driver.received(frame, nowNs);
                    case NONSENSE -> driver.count("unreadable");
                    case REFUSAL -> refused(nowNs);
                    case CONSENT, NOTHING -> {}
                }
            }
            if (opening.isRefused()) {
                throw new IOException(
                        choices.device + " refuses to open its channel; check 'dialect', 'bitrate' and 'listen-only'");
            } else if (opening.takeRepeat(nowNs)) {
                writing.openAgain();
            } else if (opening.isConfirmed() && !confirmed) {
                confirmed = true;
                driver.up(choices.device + ", confirmed by estimate");
            }
            if (refusing && nowNs - refusedNs > REFUSAL_SHOWN_NS) {
                refusing = false;
                driver.problems(choices.cautions);
            }
            writing.check();
        }
    }

    /** The refusal comes too late to say which frame it means, and that has counted as sent. */
    private void refused(long nowNs) {
        driver.count("refused");
        refusedNs = nowNs;
        if (!refusing) {
            refusing = true;
            String problem = choices.device + " refuses frames, which are lost; check the wiring and the bit rate";
            LOG.warn("{}", problem);
            driver.problems(
                    Stream.concat(choices.cautions.stream(), Stream.of(problem)).toList());
        }
    }
}
