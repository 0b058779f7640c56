package dev.cantus.devices.ctl;

import dev.cantus.management.view.FrameTap;
import dev.cantus.support.text.Wording;
import java.io.Flushable;
import java.io.IOException;
import java.util.function.Predicate;
import picocli.CommandLine.Option;

/** A command that follows a bus until Ctrl-C, {@code --count} or {@code --seconds}. */
abstract class TapCommand extends FrameCommand {
    private static final long CHECK_NS = 200_000_000;

    @Option(names = "--count", paramLabel = "N", description = "End after so many frames.")
    long count = Long.MAX_VALUE;

    @Option(
            names = "--seconds",
            paramLabel = "N",
            description = "End after so long; with status 1 if --count is not reached.")
    double seconds = Double.MAX_VALUE;

    final void checkLimits() {
        if (count < 1) {
            throw new IllegalArgumentException("--count is at least 1");
        }
        if (Double.isNaN(seconds) || seconds <= 0) {
            throw new IllegalArgumentException("--seconds is more than 0");
        }
    }

    /**
     * Passes frames on until the end, and returns how many were taken.
     *
     * @param output flushed, and drops are reported, several times a second
     */
    final long follow(FrameTap tap, Predicate<FrameTap.Heard> taker, Flushable output)
            throws IOException, InterruptedException {
        long lengthNs = (long) (seconds * 1e9);
        long taken = 0;
        long reported = 0;
        long checkedNs = tap.startNs();
        while (taken < count) {
            FrameTap.Heard heard = tap.next(CHECK_NS / 4);
            long nowNs = System.nanoTime();
            if ((heard == null ? nowNs : heard.endNs()) - tap.startNs() > lengthNs) {
                break;
            }
            taken += heard != null && taker.test(heard) ? 1 : 0;
            if (nowNs - checkedNs > CHECK_NS) {
                checkedNs = nowNs;
                output.flush();
                reported = reportDrops(tap, reported);
                busCheck.run();
            }
        }
        reportDrops(tap, reported);
        return taken;
    }

    final void requireCount(long taken) {
        if (count != Long.MAX_VALUE && taken < count) {
            throw new IllegalStateException("only " + taken + " of " + count + " frames came in time");
        }
    }

    private static long reportDrops(FrameTap tap, long reported) {
        long dropped = tap.dropped();
        if (dropped > reported) {
            System.err.println("dropped " + Wording.count(dropped - reported, "frame") + ": the output is too slow");
        }
        return dropped;
    }
}
