package dev.cantus.simulator;

import dev.cantus.can.CanFrame;
import dev.cantus.network.log.CandumpWriter;
import dev.cantus.transport.virtual.VirtualBus;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;

/** Writes frames in the format of {@code candump -L}, with time counted from the start of the run. */
public record CandumpLog(Writer out) implements VirtualBus.Tap {
    /** SocketCAN's report of a bus error: a protocol violation, in a single bit. */
    private static final String ERROR_FRAME = "20000088#0000010000000000";

    @Override
    public void onFrame(CanFrame frame, long endNs) {
        write(frame.toString(), endNs);
    }

    @Override
    public void onError(long startNs, long endNs) {
        write(ERROR_FRAME, endNs);
    }

    private void write(String frame, long endNs) {
        try {
            out.write("(" + CandumpWriter.seconds(endNs) + ") can0 " + frame + "\n");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
