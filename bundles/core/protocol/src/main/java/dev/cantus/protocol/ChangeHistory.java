package dev.cantus.protocol;

import java.util.ArrayList;
import java.util.List;

/**
 * Which changes of times and of the policy a master's tables include. Each change has a stamp, which is its epoch and
 * its number in that. So two masters can tell whose version is the later, with no clock.
 *
 * @param lastStamps the last stamp of each recent epoch that had a change, the newest last
 * @param policyStamp the stamp of the last change of policy
 */
public record ChangeHistory(List<Long> lastStamps, long policyStamp) {
    public static final long NO_STAMP = 0;
    public static final ChangeHistory NONE = new ChangeHistory(List.of(), NO_STAMP);

    private static final int MAX_EPOCHS = 64;
    private static final int COUNT_BITS = 25;
    private static final long MAX_COUNT = (1L << COUNT_BITS) - 1;

    public ChangeHistory {
        lastStamps = List.copyOf(lastStamps);
    }

    public boolean includes(long stamp) {
        return stamp == NO_STAMP
                || lastStamps.stream().anyMatch(last -> epochOf(last) == epochOf(stamp) && last >= stamp);
    }

    /** Returns this history with one more change. */
    public ChangeHistory withChange(int epoch) {
        List<Long> stamps = new ArrayList<>(lastStamps);
        long last = (long) epoch << COUNT_BITS;
        if (!stamps.isEmpty() && epochOf(newest()) == epoch) {
            last = stamps.remove(stamps.size() - 1);
        }
        stamps.add((last & MAX_COUNT) == MAX_COUNT ? last : last + 1);
        return new ChangeHistory(stamps.subList(Math.max(0, stamps.size() - MAX_EPOCHS), stamps.size()), policyStamp);
    }

    public ChangeHistory withPolicyChange(int epoch) {
        ChangeHistory next = withChange(epoch);
        return new ChangeHistory(next.lastStamps, next.newest());
    }

    /** Returns the stamp of the last change, of which there must be one. */
    public long newest() {
        return lastStamps.get(lastStamps.size() - 1);
    }

    private static long epochOf(long stamp) {
        return stamp >>> COUNT_BITS;
    }
}
