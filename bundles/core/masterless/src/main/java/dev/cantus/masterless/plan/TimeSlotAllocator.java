package dev.cantus.masterless.plan;

import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.LongStream;

/**
 * The free time of a round, from which time slots are taken that never overlap. Times may count on into the next round.
 */
public final class TimeSlotAllocator {
    private static final int PHASES_TRIED = 8;

    private final long roundNs;
    private final NavigableMap<Long, Long> taken = new TreeMap<>();
    private long timeSlots;

    public TimeSlotAllocator(long roundNs) {
        this.roundNs = roundNs;
    }

    /** Takes a time slot in each period, each exactly a period after the last, and returns their starts, or none. */
    public long[] takeEvenly(long periodNs, long lengthNs, long fromNs, long slackNs) {
        long count = roundNs / periodNs;
        long firstNs = fromNs;
        long fitting = 0;
        while (hasRoom(periodNs, lengthNs) && firstNs <= fromNs + Math.min(slackNs, periodNs - 1)) {
            long wantedNs = firstNs + fitting * periodNs;
            long waitNs = firstFree(wantedNs, lengthNs, periodNs) - wantedNs;
            firstNs += waitNs;
            fitting = waitNs > 0 ? 0 : fitting + 1;
            if (fitting == count) {
                return take(
                        LongStream.iterate(firstNs, ns -> ns + periodNs)
                                .limit(count)
                                .toArray(),
                        lengthNs);
            }
        }
        return new long[0];
    }

    /** Takes the first free time slot within so long of each release, and returns their starts, or none. */
    long[] takeAfterEach(long periodNs, long lengthNs, long phaseNs, long slackNs) {
        if (!hasRoom(periodNs, lengthNs)) {
            return new long[0];
        }
        long[] startsNs = new long[(int) (roundNs / periodNs)];
        long allowedNs = Math.min(slackNs, periodNs - lengthNs);
        for (int i = 0; i < startsNs.length; i++) {
            startsNs[i] = firstFree(phaseNs + i * periodNs, lengthNs, allowedNs);
            if (startsNs[i] > phaseNs + i * periodNs + allowedNs) {
                return new long[0];
            }
        }
        return take(startsNs, lengthNs);
    }

    /** Where a periodic stream's time slots start, and the phase that they count from. */
    static final class Placement {
        final long phaseNs;
        final long[] startsNs;

        Placement(long phaseNs, long[] startsNs) {
            this.phaseNs = phaseNs;
            this.startsNs = startsNs;
        }
    }

    /**
     * Places a periodic stream: evenly if it can, since that has no jitter, and else each time slot within the slack.
     */
    Optional<Placement> place(StreamDemand demand, long lengthNs, long slackNs) {
        long periodNs = demand.intervalNs();
        long fromNs = demand.hasPhase() ? demand.phaseNs() : 0;
        long[] startsNs = takeEvenly(periodNs, lengthNs, fromNs, demand.hasPhase() ? slackNs : periodNs);
        if (startsNs.length > 0) {
            return Optional.of(new Placement(demand.hasPhase() ? fromNs : startsNs[0], startsNs));
        }
        for (int i = 0; i < (demand.hasPhase() ? 1 : PHASES_TRIED); i++) {
            long phaseNs = fromNs + i * periodNs / PHASES_TRIED;
            startsNs = takeAfterEach(periodNs, lengthNs, phaseNs, slackNs);
            if (startsNs.length > 0) {
                return Optional.of(new Placement(phaseNs, startsNs));
            }
        }
        return Optional.empty();
    }

    private boolean hasRoom(long periodNs, long lengthNs) {
        return lengthNs <= periodNs && timeSlots + roundNs / periodNs <= PeriodFitter.MAX_TIME_SLOTS;
    }

    /** Gives up once it is past the patience. No time slot spans the end of a round. */
    private long firstFree(long fromNs, long lengthNs, long patienceNs) {
        long startNs = fromNs;
        while (startNs - fromNs <= patienceNs) {
            long inRoundNs = startNs % roundNs;
            Map.Entry<Long, Long> last = taken.lowerEntry(inRoundNs + lengthNs);
            if (last != null && last.getValue() > inRoundNs) {
                startNs += last.getValue() - inRoundNs;
            } else if (inRoundNs + lengthNs > roundNs) {
                startNs += roundNs - inRoundNs;
            } else {
                break;
            }
        }
        return startNs;
    }

    private long[] take(long[] startsNs, long lengthNs) {
        for (long startNs : startsNs) {
            taken.put(startNs % roundNs, startNs % roundNs + lengthNs);
        }
        timeSlots += startsNs.length;
        return startsNs;
    }
}
