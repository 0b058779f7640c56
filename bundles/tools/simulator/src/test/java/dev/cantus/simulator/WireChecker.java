package dev.cantus.simulator;

import dev.cantus.can.CanFrame;
import dev.cantus.protocol.BusParameters;
import dev.cantus.transport.virtual.VirtualBus;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** Judges the wire by the identifiers and times alone: triggers keep the cycle, and no frame leaves its window. */
final class WireChecker implements VirtualBus.Tap {
    record Seen(long cycle, long startNs, long endNs, int priority, int node, int tag, int length) {}

    final List<String> faults = new ArrayList<>();
    final List<Seen> frames = new ArrayList<>();
    boolean keepsFrames = true;

    private final BusParameters bus;
    private long originNs;
    private long cycle = -1;
    private boolean inHardWindow;

    WireChecker(BusParameters bus) {
        this.bus = bus;
    }

    @Override
    public void onFrame(CanFrame frame, long endNs) {
        long startNs = endNs - bus.timing().exactNs(frame);
        int priority = frame.extended() ? frame.id() >>> 21 : 255;
        if (priority == 0 && (frame.id() & 0x3C00) == 0) {
            // The first trigger may be late as well, and says by how much.
            originNs =
                    cycle < 0 ? startNs - ((ByteBuffer.wrap(frame.data()).getChar() * bus.cycleNs()) >> 16) : originNs;
            cycle++;
            inHardWindow = false;
            long lateNs = startNs - startOf(cycle);
            if (lateNs < 0 || lateNs > bus.hostLatencyNs() + roundingNs()) {
                faults.add("the trigger of cycle " + cycle + " is late by " + lateNs + " ns");
            }
        } else if (priority == 1 || priority == 2) {
            inHardWindow = true;
        } else if (inHardWindow) {
            faults.add("priority " + priority + " in the hard window of cycle " + cycle);
        }
        if (endNs > startOf(cycle + 1) + roundingNs()) {
            faults.add("priority " + priority + " runs over the end of cycle " + cycle);
        }
        if (keepsFrames) {
            frames.add(new Seen(
                    cycle, startNs, endNs, priority, frame.id() >>> 14 & 127, frame.id() & 0x3FFF, frame.length()));
        }
    }

    private long roundingNs() {
        return (bus.cycleNs() >> 16) + 1;
    }

    long cycle() {
        return cycle;
    }

    long startOf(long number) {
        return originNs + number * bus.cycleNs();
    }

    List<Seen> withPriority(int from, int to) {
        return frames.stream()
                .filter(frame -> frame.priority() >= from && frame.priority() <= to)
                .toList();
    }
}
