package dev.cantus.network.log;

import dev.cantus.can.CanFrame;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;

/** Writes frames in the format of {@code candump -L}. */
public record CandumpWriter(Writer out, String bus) {
    private static final long MICROS_PER_SECOND = 1_000_000;

    /** Writes one line, or throws UncheckedIOException. */
    public void write(CanFrame frame, long timeNs) {
        try {
            out.write("(" + seconds(timeNs) + ") " + bus + " " + frame + "\n");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Returns a time as a log has it: {@code 0000000012.345678}. */
    public static String seconds(long timeNs) {
        long micros = (timeNs + 500) / 1000;
        String seconds = Long.toString(micros / MICROS_PER_SECOND);
        String fraction =
                Long.toString(MICROS_PER_SECOND + micros % MICROS_PER_SECOND).substring(1);
        return "0".repeat(Math.max(0, 10 - seconds.length())) + seconds + "." + fraction;
    }
}
