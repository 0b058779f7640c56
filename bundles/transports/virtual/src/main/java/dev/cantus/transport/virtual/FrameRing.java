package dev.cantus.transport.virtual;

import dev.cantus.can.CanFrame;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;

/** The last frames that crossed the wire. Each port reads them at its own pace, so a slow one delays nobody. */
final class FrameRing {
    static final int CAPACITY = 2048;

    private final CanFrame[] frames = new CanFrame[CAPACITY];
    private final long[] endsNs = new long[CAPACITY];
    private final List<Set<VirtualPort>> missedBy = new ArrayList<>(Collections.nCopies(CAPACITY, Set.of()));
    private long end;

    FrameRing() {
        Arrays.setAll(frames, i -> new CanFrame());
    }

    /** Returns the frame's sequence number. */
    long add(CanFrame frame, long endNs, Set<VirtualPort> missing) {
        frames[index(end)].copyFrom(frame);
        endsNs[index(end)] = endNs;
        missedBy.set(index(end), missing);
        return end++;
    }

    long oldest() {
        return Math.max(0, end - CAPACITY);
    }

    /** Returns the sequence number that the next frame will get. */
    long end() {
        return end;
    }

    CanFrame frame(long sequence) {
        return frames[index(sequence)];
    }

    boolean reached(long sequence, VirtualPort port) {
        return !missedBy.get(index(sequence)).contains(port);
    }

    long endNs(long sequence) {
        return endsNs[index(sequence)];
    }

    private static int index(long sequence) {
        return (int) (sequence & (CAPACITY - 1));
    }
}
