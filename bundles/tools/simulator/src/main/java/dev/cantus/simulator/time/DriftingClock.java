package dev.cantus.simulator.time;

import dev.cantus.can.CanPort;

/**
 * A host's own clock, against the true time of the network.
 *
 * @param ppm by how many parts in a million it runs fast, or if negative slow
 * @param offsetNs what it shows when the true time is 0
 */
public record DriftingClock(double ppm, long offsetNs) {
    public static final DriftingClock EXACT = new DriftingClock(0, 0);
    public static final int MAX_PPM = 10_000;

    public DriftingClock {
        if (!(Math.abs(ppm) <= MAX_PPM)) {
            throw new IllegalArgumentException("a clock drifts by at most " + MAX_PPM + " ppm, not " + ppm);
        }
    }

    /** Returns what it shows at a true time. */
    public long localNs(long trueNs) {
        return trueNs == CanPort.NEVER
                ? trueNs
                : offsetNs + trueNs + (ppm == 0 ? 0 : (long) ((double) trueNs * ppm / 1e6));
    }

    /** Returns the first true time at which it shows at least this. */
    public long trueNs(long localNs) {
        if (localNs == CanPort.NEVER) {
            return localNs;
        }
        long elapsedNs = localNs - offsetNs;
        if (ppm == 0) {
            return elapsedNs;
        }
        long trueNs = elapsedNs - (long) ((double) elapsedNs * ppm / (1e6 + ppm));
        while (localNs(trueNs - 1) >= localNs) {
            trueNs--;
        }
        while (localNs(trueNs) < localNs) {
            trueNs++;
        }
        return trueNs;
    }
}
