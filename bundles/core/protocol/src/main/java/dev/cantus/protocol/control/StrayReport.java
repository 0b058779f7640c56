package dev.cantus.protocol.control;

import dev.cantus.can.CanFrame;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;

/** An empty request frame, by which a gateway that is wrongly configured as a master tells the leader so. */
public final class StrayReport {
    public static final int INTERVAL_CYCLES = 256;

    private static final int KIND = 2;

    private StrayReport() {}

    public static void write(BusParameters bus, int node, CanFrame frame) {
        bus.reset(frame, Identifier.of(Priority.REQUEST, node, ControlTag.word(KIND)), 0);
    }

    /** Reads a frame of the requests' priority. */
    public static boolean is(CanFrame frame) {
        return Identifier.tag(frame.id()) == ControlTag.word(KIND);
    }
}
