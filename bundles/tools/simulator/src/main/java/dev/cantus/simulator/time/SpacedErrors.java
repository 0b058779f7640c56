package dev.cantus.simulator.time;

import dev.cantus.can.CanFrame;
import dev.cantus.transport.virtual.BusFaults;
import dev.cantus.transport.virtual.TransmissionFault;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** Destroys frames at random, but no more than so many within any one span of time. */
public final class SpacedErrors implements BusFaults.Injector {
    private static final int ONE_FRAME_IN = 3;

    private final long[] lastNs;
    private final long spanNs;
    private final SplittableRandom random;
    private int oldest;

    public SpacedErrors(int most, long spanNs, long seed) {
        this.lastNs = new long[most];
        this.spanNs = spanNs;
        this.random = new SplittableRandom(seed);
        Arrays.fill(lastNs, -spanNs);
    }

    @Override
    public @Nullable TransmissionFault strike(CanFrame frame, long startNs) {
        if (lastNs.length == 0 || startNs - lastNs[oldest] < spanNs || random.nextInt(ONE_FRAME_IN) > 0) {
            return null;
        }
        lastNs[oldest] = startNs;
        oldest = (oldest + 1) % lastNs.length;
        return new TransmissionFault.BitError(random.nextBoolean() ? TransmissionFault.LAST_BIT : random.nextDouble());
    }
}
