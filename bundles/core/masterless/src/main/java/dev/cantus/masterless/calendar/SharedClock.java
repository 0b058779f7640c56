package dev.cantus.masterless.calendar;

import dev.cantus.protocol.BusParameters;

/**
 * A node's estimate of a calendar's global time. Each sample pairs the two clocks at the end of one frame, which all
 * nodes see at once. The last sample gives the offset, and one from far back the rate.
 */
final class SharedClock {
    /** Noisy timestamps must not take the rate much further than two crystals can be apart. */
    private static final double MAX_RATE_ERROR = 5 * BusParameters.MAX_DRIFT_PPM / 1e6;

    /** The rate is measured over one to two times so many samples, so that it follows a crystal as it warms. */
    private static final int BASELINE_SAMPLES = 32;

    private final long roundNs;
    private final long toleranceNs;
    private final long[] pastLocalNs = new long[2];
    private final long[] pastGlobalNs = new long[2];
    private int samples;
    private boolean set;
    private long anchorLocalNs;
    private long anchorGlobalNs;
    private double rateError;

    /** An offset beyond the tolerance is a jump, which says nothing of the rate. */
    SharedClock(long roundNs, long toleranceNs) {
        this.roundNs = roundNs;
        this.toleranceNs = toleranceNs;
    }

    boolean isSet() {
        return set;
    }

    /** Starts a time of its own. */
    void set(long localNs, long globalNs) {
        anchorLocalNs = localNs;
        anchorGlobalNs = globalNs;
        set = true;
    }

    long globalNs(long localNs) {
        long elapsedNs = localNs - anchorLocalNs;
        return anchorGlobalNs + elapsedNs + (long) ((double) elapsedNs * rateError);
    }

    long localNs(long globalNs) {
        long elapsedNs = globalNs - anchorGlobalNs;
        return anchorLocalNs + elapsedNs - (long) ((double) elapsedNs * rateError / (1 + rateError));
    }

    /** Corrects the clock by a sample, and returns whether it was within the tolerance. */
    boolean correct(long localNs, long inRoundNs) {
        long expectedNs = set ? globalNs(localNs) : inRoundNs;
        long errorNs = Math.floorMod(inRoundNs - expectedNs + roundNs / 2, roundNs) - roundNs / 2;
        long globalNs = expectedNs + errorNs;
        boolean close = Math.abs(errorNs) <= toleranceNs;
        if (samples == 0 || !close) {
            samples = 0;
            pastLocalNs[1] = localNs;
            pastGlobalNs[1] = globalNs;
        } else if (localNs > pastLocalNs[0]) {
            double rate = (double) (globalNs - pastGlobalNs[0]) / (double) (localNs - pastLocalNs[0]);
            rateError = Math.max(-MAX_RATE_ERROR, Math.min(MAX_RATE_ERROR, rate - 1));
        }
        if (samples++ % BASELINE_SAMPLES == 0) {
            pastLocalNs[0] = pastLocalNs[1];
            pastGlobalNs[0] = pastGlobalNs[1];
            pastLocalNs[1] = localNs;
            pastGlobalNs[1] = globalNs;
        }
        set(localNs, globalNs);
        return close;
    }
}
