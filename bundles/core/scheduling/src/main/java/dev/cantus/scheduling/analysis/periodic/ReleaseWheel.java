package dev.cantus.scheduling.analysis.periodic;

import dev.cantus.scheduling.analysis.packing.Backlog;
import dev.cantus.scheduling.analysis.packing.WindowSelection;
import java.util.Arrays;

/** The coming releases of a backlog by their cycle, so that playing a cycle costs only as much as is released in it. */
final class ReleaseWheel {
    private static final int NONE = -1;
    private static final int CYCLES = 1024;

    private final Backlog backlog;
    private final int[] firstByCycle = new int[CYCLES];
    private final int[] next;

    /** The instances that wait already are released in the backlog's own cycle. */
    ReleaseWheel(Backlog backlog) {
        this.backlog = backlog;
        this.next = new int[backlog.size()];
        Arrays.fill(firstByCycle, NONE);
        for (int index = 0; index < backlog.size(); index++) {
            enter(index);
        }
    }

    /** Takes note of a stream's next release. */
    void enter(int index) {
        int place = (int) Math.max(backlog.cycle(), backlog.release(index)) & (CYCLES - 1);
        next[index] = firstByCycle[place];
        firstByCycle[place] = index;
    }

    /** Adds the instances that the backlog's cycle releases. */
    void releaseInto(WindowSelection waiting) {
        int place = (int) backlog.cycle() & (CYCLES - 1);
        int index = firstByCycle[place];
        firstByCycle[place] = NONE;
        while (index != NONE) {
            int after = next[index];
            if (backlog.isWaiting(index)) {
                waiting.add(backlog, index);
            } else {
                enter(index);
            }
            index = after;
        }
    }
}
