package dev.cantus.management.view;

import dev.cantus.can.CanFrame;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import org.jspecify.annotations.Nullable;

/** What the wire shows of one stream. Only a master's cycles tell a periodic one's latency and misses to others. */
final class StreamStatistics {
    private static final long NO_INSTANCE = Long.MIN_VALUE;

    long frames;
    long missed;
    long maxLatencyNs = -1;
    long lastNs;

    @Nullable
    CanFrame last;

    private @Nullable StreamInfo stream;
    private long instance = NO_INSTANCE;

    /** Returns how many instances it finds missing before this frame's. With no cycle, the frame is only counted. */
    long onFrame(StreamInfo now, CanFrame frame, long endNs, FrameHistory.@Nullable Cycle cycle) {
        frames++;
        last = frame;
        lastNs = endNs;
        if (!now.equals(stream) || cycle == null) {
            stream = now;
            instance = NO_INSTANCE;
        }
        if (cycle == null
                || cycle.hardStartNs() == null
                || !(now.terms() instanceof Terms.Periodic terms)
                || cycle.number() < now.firstCycle()) {
            return 0;
        }
        long period = Math.max(1, terms.periodNs() / cycle.lengthNs());
        long since = cycle.number() - now.firstCycle();
        long gap = instance == NO_INSTANCE ? 0 : Math.max(0, since / period - instance - 1);
        instance = since / period;
        maxLatencyNs = Math.max(maxLatencyNs, since % period * cycle.lengthNs() + endNs - cycle.startNs());
        missed += gap;
        return gap;
    }
}
