package dev.cantus.cli.watchdog;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cantus.cli.bundles.Causes;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Ends the process at once, with a last line that says why. It stops no bundle, since that needs the memory or the thread
 * that is gone, and all that is stored is fit for a power cut anyway.
 */
public final class FatalExit {
    public static final int STATUS = 70;

    private static final Logger LOG = LoggerFactory.getLogger(FatalExit.class);
    private static final long LAST_WORDS_NS = 2_000_000_000L;
    private static final long LOG_DRAINS_NS = 100_000_000L;

    /** A cause with all its texts, so that one that is made beforehand takes no memory to tell. */
    static final class Cause {
        private final String forLog;
        private final byte[] forStandardError;
        private final byte[] forNextRun;

        Cause(String text) {
            String line = Causes.oneLine(text);
            forLog = "The gateway exits, because " + line;
            forStandardError = ("cantus: the gateway exits, because " + line + "\n").getBytes(UTF_8);
            forNextRun = (line + "\n").getBytes(UTF_8);
        }
    }

    private final OutputStream nextRun;
    private final OutputStream standardError = new FileOutputStream(FileDescriptor.err);

    /** The log may be what is stuck, and so may standard error. So the first tells the cause, and the second only halts. */
    private final Thread[] backstops = {
        new Thread(() -> haltAfter(LAST_WORDS_NS, true), "cantus-exit"),
        new Thread(() -> haltAfter(2 * LAST_WORDS_NS, false), "cantus-halt")
    };

    private volatile @Nullable Cause exiting;
    private volatile boolean closed;

    /** It is let go at the end, to make room for the log. */
    @SuppressWarnings("UnusedVariable")
    private byte @Nullable [] reserve = new byte[1 << 20];

    FatalExit(RunRecord record) {
        this.nextRun = record.causeOfFailure();
        for (Thread backstop : backstops) {
            backstop.setDaemon(true);
            backstop.start();
        }
    }

    /** Never returns. */
    synchronized void exit(Cause cause, @Nullable Throwable trace) {
        exiting = cause;
        wakeBackstops();
        write(nextRun, cause.forNextRun);
        reserve = null;
        try {
            if (trace != null) {
                LOG.error("The gateway cannot go on", trace);
            }
            // Standard error is written from a queue, and the cause is to come after all that is in it.
            LockSupport.parkNanos(LOG_DRAINS_NS);
            LOG.error(cause.forLog);
        } finally {
            write(standardError, cause.forStandardError);
            Runtime.getRuntime().halt(STATUS);
        }
    }

    void close() {
        closed = true;
        wakeBackstops();
    }

    private void wakeBackstops() {
        for (Thread backstop : backstops) {
            LockSupport.unpark(backstop);
        }
    }

    private void haltAfter(long waitNs, boolean tell) {
        while (exiting == null && !closed) {
            LockSupport.park();
        }
        Cause cause = exiting;
        if (cause == null) {
            return;
        }
        for (long startNs = System.nanoTime(); ; LockSupport.parkNanos(LOG_DRAINS_NS)) {
            if (System.nanoTime() - startNs > waitNs) {
                if (tell) {
                    write(standardError, cause.forStandardError);
                }
                Runtime.getRuntime().halt(STATUS);
            }
        }
    }

    private static void write(OutputStream out, byte[] bytes) {
        try {
            out.write(bytes);
        } catch (IOException | OutOfMemoryError e) {
            // There is nobody left to tell.
        }
    }
}
