package dev.cantus.cli.watchdog;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * The file {@code running}, which is there from a gateway's start until it is stopped. Its lines are the format, the
 * identifier of the host's boot, and the cause if the gateway has failed. It is held open, so adding that needs no memory.
 */
public final class RunRecord {
    private static final String FORMAT = "format 1";
    private static final Path BOOT_ID = Path.of("/proc/sys/kernel/random/boot_id");

    private final Path file;
    private final LastRun lastRun;
    private final OutputStream out;

    public RunRecord(Path state) {
        this(state, linesOf(BOOT_ID).stream().findFirst().orElse("unknown"));
    }

    RunRecord(Path state, String boot) {
        this.file = state.resolve("running");
        List<String> lines = linesOf(file);
        if (lines.size() < 2 || !lines.get(0).equals(FORMAT)) {
            lastRun = new LastRun(LastRun.End.STOPPED, "");
        } else if (lines.size() > 2) {
            lastRun = new LastRun(LastRun.End.FAILED, lines.get(2));
        } else {
            lastRun = lines.get(1).equals(boot)
                    ? new LastRun(LastRun.End.KILLED, "it was killed, or its JVM crashed")
                    : new LastRun(LastRun.End.POWER_CUT, "");
        }
        this.out = create(file, FORMAT + "\n" + boot + "\n");
    }

    public LastRun lastRun() {
        return lastRun;
    }

    public void stopped() throws IOException {
        out.close();
        Files.deleteIfExists(file);
    }

    OutputStream causeOfFailure() {
        return out;
    }

    /** A full disk must not keep the gateway from running. */
    private static OutputStream create(Path file, String text) {
        try {
            Files.createDirectories(file.toAbsolutePath().getParent());
            Files.writeString(file, text);
            return new FileOutputStream(file.toFile(), true);
        } catch (IOException e) {
            return OutputStream.nullOutputStream();
        }
    }

    private static List<String> linesOf(Path file) {
        try {
            return Files.readAllLines(file);
        } catch (IOException none) {
            return List.of();
        }
    }
}
