package dev.cantus.devices.ctl;

import dev.cantus.management.view.FrameTap;
import dev.cantus.shell.options.RunLimits;
import dev.cantus.support.text.Wording;
import java.io.Flushable;
import java.io.IOException;
import java.util.function.Predicate;
import picocli.CommandLine.Mixin;

/** A command that follows a bus until Ctrl-C, {@code --count} or {@code --seconds}. */
abstract class TapCommand extends FrameCommand {
    private static final long CHECK_NS = 200_000_000;

    @Mixin
    final RunLimits limits = new RunLimits();

    /**
     * Passes frames on until the end, and returns how many were taken.
     *
     * @param output flushed, and drops are reported, several times a second
     */
    final long follow(FrameTap tap, Predicate<FrameTap.Heard> taker, Flushable output)
            throws IOException, InterruptedException {
        long lengthNs = limits.lengthNs();
        long taken = 0;
        long reported = 0;
        long checkedNs = tap.startNs();
        while (taken < limits.count) {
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

    private static long reportDrops(FrameTap tap, long reported) {
        long dropped = tap.dropped();
        if (dropped > reported) {
            System.err.println("dropped " + Wording.count(dropped - reported, "frame") + ": the output is too slow");
        }
        return dropped;
    }
}
