package dev.cantus.transport.virtual;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The faults of a virtual bus; at first there are none. An attempt's fate is settled when it starts, so a change here
 * spares the frame that is already on the wire.
 *
 * <p>A destroyed frame ends at the failing bit, an error frame follows, and the frame contends again. Acknowledgement
 * errors and overload frames are not modelled.
 */
public final class BusFaults {
    /** Picks the frames that suffer. It is asked about every attempt, retransmissions included. */
    @FunctionalInterface
    public interface Injector {
        /** Returns what happens to this attempt, or null for nothing. */
        @Nullable
        TransmissionFault strike(CanFrame frame, long startNs);
    }

    private static final int INTERMISSION_BITS = 3;

    /** The first flag, the flags that answer it, the delimiter and the intermission. */
    private static final int ERROR_FRAME_BITS = 6 + 6 + 8 + INTERMISSION_BITS;

    private record Burst(long fromNs, long untilNs) {}

    private final Object lock;
    private final BitTiming timing;
    private final SplittableRandom random;
    private final List<Injector> injectors = new ArrayList<>();
    private final List<Burst> bursts = new ArrayList<>();
    private double bitErrorRate;
    private double omissionRate;
    private double duplicationRate;
    private boolean countsErrors = true;

    BusFaults(Object lock, BitTiming timing, long seed) {
        this.lock = lock;
        this.timing = timing;
        this.random = new SplittableRandom(seed);
    }

    /** Sets the chance that a frame fails in each nominal bit time. */
    public void bitErrorRate(double rate) {
        synchronized (lock) {
            bitErrorRate = probability(rate);
        }
    }

    /** Sets the chances that a frame is missed, or got twice, by a random half of its receivers. */
    public void inconsistencyRates(double omission, double duplication) {
        synchronized (lock) {
            omissionRate = probability(omission);
            duplicationRate = probability(duplication);
        }
    }

    /** Destroys every frame that is on the wire in this span of time. */
    public void burst(long fromNs, long lengthNs) {
        synchronized (lock) {
            bursts.add(new Burst(fromNs, fromNs + lengthNs));
        }
    }

    /** Adds an injector. Those added earlier are asked first. */
    public void inject(Injector injector) {
        synchronized (lock) {
            injectors.add(injector);
        }
    }

    /** Strikes the next frame that matches. */
    public void once(Predicate<CanFrame> which, TransmissionFault fault) {
        inject(new Injector() {
            @Override
            public @Nullable TransmissionFault strike(CanFrame frame, long startNs) {
                return which.test(frame) && injectors.remove(this) ? fault : null;
            }
        });
    }

    /**
     * Says whether errors raise the controllers' counters, as at first they do. A sender goes bus-off if more than one
     * in nine of its attempts keep failing, so a test that strikes the same sender in every cycle turns this off.
     */
    public void countErrors(boolean count) {
        synchronized (lock) {
            countsErrors = count;
        }
    }

    /** Ends all faults. */
    public void clear() {
        synchronized (lock) {
            injectors.clear();
            bursts.clear();
            bitErrorRate = 0;
            omissionRate = 0;
            duplicationRate = 0;
        }
    }

    boolean any() {
        return bitErrorRate + omissionRate + duplicationRate > 0 || !injectors.isEmpty() || !bursts.isEmpty();
    }

    boolean countsErrors() {
        return countsErrors;
    }

    /** Returns the fate of an attempt that would take so long, or null if it succeeds. */
    @Nullable
    TransmissionFault strike(CanFrame frame, long startNs, long durationNs) {
        double place = Math.min(placeOfBurst(startNs, durationNs), placeOfNoise(durationNs));
        if (place <= TransmissionFault.LAST_BIT) {
            return new TransmissionFault.BitError(place);
        }
        for (int i = 0; i < injectors.size(); i++) {
            TransmissionFault fault = injectors.get(i).strike(frame, startNs);
            if (fault != null) {
                return fault;
            }
        }
        if (omissionRate > 0 && random.nextDouble() < omissionRate) {
            return new TransmissionFault.Omission(receiver -> random.nextBoolean());
        }
        if (duplicationRate > 0 && random.nextDouble() < duplicationRate) {
            return new TransmissionFault.Duplication(receiver -> random.nextBoolean());
        }
        return null;
    }

    /** Returns how long a struck attempt keeps the bus, with its error frame. */
    long occupiedNs(TransmissionFault fault, long durationNs) {
        if (fault instanceof TransmissionFault.Omission) {
            return durationNs;
        }
        double place = fault instanceof TransmissionFault.BitError error ? error.place() : TransmissionFault.LAST_BIT;
        return timing.bitsNs(1) + Math.round(place * (double) lastBitNs(durationNs)) + timing.bitsNs(ERROR_FRAME_BITS);
    }

    private double placeOfBurst(long startNs, long durationNs) {
        bursts.removeIf(burst -> burst.untilNs() <= startNs);
        double place = Double.POSITIVE_INFINITY;
        for (int i = 0; i < bursts.size(); i++) {
            place = Math.min(place, (double) Math.max(0, bursts.get(i).fromNs() - startNs) / lastBitNs(durationNs));
        }
        return place;
    }

    /** The number of good bits before a bad one is geometric, so one draw serves a whole frame. */
    private double placeOfNoise(long durationNs) {
        if (bitErrorRate == 0) {
            return Double.POSITIVE_INFINITY;
        }
        double goodBits = Math.floor(StrictMath.log1p(-random.nextDouble()) / StrictMath.log1p(-bitErrorRate));
        return goodBits * (double) timing.bitsNs(1) / (double) lastBitNs(durationNs);
    }

    /** Returns when a frame's last bit starts, from the start of the frame. */
    private long lastBitNs(long durationNs) {
        return durationNs - timing.bitsNs(INTERMISSION_BITS + 1);
    }

    static double probability(double value) {
        if (!(value >= 0 && value <= 1)) {
            throw new IllegalArgumentException("a rate is from 0 to 1, not " + value);
        }
        return value;
    }
}
