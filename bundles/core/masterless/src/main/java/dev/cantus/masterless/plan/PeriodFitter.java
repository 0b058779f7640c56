package dev.cantus.masterless.plan;

import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Terms;
import java.math.BigInteger;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Chooses a round, and fits periods to it. */
final class PeriodFitter {
    /** A round that has more time slots than this is not worth its exactness. */
    static final int MAX_TIME_SLOTS = 20_000;

    private static final long USUAL_ROUND_NS = 100_000_000;
    private static final long LONG_ROUND_NS = 1_000_000_000;
    private static final long MICROSECOND = 1000;

    private PeriodFitter() {}

    /**
     * Returns the shortest multiple of the cycle that every period divides. If that is over a second and longer than
     * the cycle, it returns the longest multiple within a second, and periods are rounded down to fit.
     */
    static long round(@Nullable Duration cycle, List<StreamDemand> demands) {
        long cycleNs = cycle == null ? MICROSECOND : cycle.toNanos() / MICROSECOND * MICROSECOND;
        long limitNs = Math.max(cycleNs, LONG_ROUND_NS / cycleNs * cycleNs);
        long roundNs = cycleNs;
        for (StreamDemand demand : demands) {
            if (demand.terms() instanceof Terms.Periodic periodic) {
                long times = periodic.periodNs()
                        / BigInteger.valueOf(roundNs)
                                .gcd(BigInteger.valueOf(periodic.periodNs()))
                                .longValue();
                if (times > limitNs / roundNs) {
                    return limitNs;
                }
                roundNs *= times;
            }
        }
        return roundNs == MICROSECOND
                ? USUAL_ROUND_NS
                : roundNs * ((BusParameters.MIN_CYCLE_NS + roundNs - 1) / roundNs);
    }

    /** Returns the demand with a period that divides the round, and a fast period that divides that. */
    static StreamDemand fit(StreamDemand demand, long roundNs) {
        if (!(demand.terms() instanceof Terms.Periodic asked)) {
            return demand;
        }
        long periodNs = divisorsUpTo(roundNs, asked.periodNs()).get(0);
        long fastNs = demand.fastPeriodNs() == 0
                ? 0
                : divisorsUpTo(periodNs, demand.fastPeriodNs()).get(0);
        Terms.Periodic terms = new Terms.Periodic(
                asked.bytes(),
                periodNs,
                Math.min(periodNs, asked.deadlineNs()),
                demand.hasPhase() ? asked.phaseNs() % periodNs : asked.phaseNs(),
                asked.priority());
        return new StreamDemand(
                demand.node(), demand.asked(), terms, fastNs == periodNs ? 0 : fastNs, demand.redundant());
    }

    /** Returns the whole microseconds that divide a time, from the longest that is within a limit, and at least one. */
    static List<Long> divisorsUpTo(long timeNs, long limitNs) {
        long micros = timeNs / MICROSECOND;
        return LongStream.iterate(1, divisor -> divisor * divisor <= micros, divisor -> divisor + 1)
                .filter(divisor -> micros % divisor == 0)
                .flatMap(divisor -> LongStream.of(divisor * MICROSECOND, micros / divisor * MICROSECOND))
                .filter(ns -> ns <= Math.max(MICROSECOND, limitNs))
                .distinct()
                .boxed()
                .sorted(Comparator.reverseOrder())
                .toList();
    }
}
