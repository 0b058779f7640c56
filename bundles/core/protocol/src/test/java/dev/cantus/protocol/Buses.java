package dev.cantus.protocol;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.protocol.control.Segments;
import dev.cantus.protocol.trigger.Trigger;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** The four kinds of bus, and the frames of whole messages on them. */
public final class Buses {
    public static final long MS = 1_000_000;
    public static final BusParameters CLASSIC = new BusParameters(BitTiming.classic(500_000), true, 10 * MS, MS, 0);
    public static final BusParameters QUEUED = new BusParameters(CLASSIC.timing(), false, 10 * MS, MS, 0);
    public static final BusParameters FD = new BusParameters(new BitTiming(500_000, 2_000_000), true, 10 * MS, MS, 0);
    public static final BusParameters FD_QUEUED = new BusParameters(FD.timing(), false, 10 * MS, MS, 0);

    private Buses() {}

    public static List<BusParameters> all() {
        return List.of(CLASSIC, QUEUED, FD, FD_QUEUED);
    }

    public static List<CanFrame> pages(Trigger trigger) {
        return IntStream.range(0, trigger.pages())
                .mapToObj(page -> trigger.writePage(page, new CanFrame()))
                .toList();
    }

    public static List<CanFrame> segments(BusParameters bus, int priority, int node, int serial, byte[] message) {
        return IntStream.range(0, Segments.count(bus, message))
                .mapToObj(index -> Segments.write(bus, priority, node, serial, message, index, new CanFrame()))
                .toList();
    }

    public static byte[] randomBytes(Random random, int length) {
        byte[] bytes = new byte[length];
        random.nextBytes(bytes);
        return bytes;
    }
}
