package dev.cantus.transport.redundant;

import dev.cantus.can.CanFrame;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * Removes duplicates. A frame pairs with the oldest equal one that the other medium has brought within the skew, and
 * each pair is delivered once. So the media may order frames differently, and a frame that really repeats is delivered
 * as often as it was sent.
 *
 * <p>If a medium returns between two equal frames that are less than a skew apart, they can be paired wrongly. One is
 * then lost if the other medium fails before the frames pause.
 */
final class DuplicateFilter {
    /** A frame that waits for its duplicate. */
    private static final class Single {
        final CanFrame frame = new CanFrame();
        int medium;
        long endNs;
        boolean delivered;
    }

    private final List<Medium> media;
    private final long skewNs;
    private final List<Single> singles = new ArrayList<>();
    private final Deque<Single> spare = new ArrayDeque<>();

    DuplicateFilter(List<Medium> media, long skewNs) {
        this.media = media;
        this.skewNs = skewNs;
    }

    /** Returns whether this copy is the one to deliver. */
    boolean admit(Medium medium, CanFrame frame, long endNs) {
        expire(endNs);
        medium.health.heard(endNs);
        for (int i = 0; i < singles.size(); i++) {
            Single single = singles.get(i);
            if (single.medium != medium.index && single.frame.sameAs(frame)) {
                spare.add(singles.remove(i));
                return !single.delivered;
            }
        }
        Single single = spare.isEmpty() ? new Single() : spare.remove();
        single.frame.copyFrom(frame);
        single.medium = medium.index;
        single.endNs = endNs;
        single.delivered = medium.health.vouchesFor(frame);
        singles.add(single);
        return single.delivered;
    }

    void expire(long nowNs) {
        while (!singles.isEmpty() && nowNs - singles.get(0).endNs > skewNs) {
            Single single = singles.remove(0);
            if (single.delivered) {
                media.get(1 - single.medium).health.missed(single.frame, single.endNs);
            }
            spare.add(single);
        }
    }
}
