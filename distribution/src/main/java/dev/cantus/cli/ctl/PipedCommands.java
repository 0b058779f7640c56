package dev.cantus.cli.ctl;

import dev.cantus.console.wire.ControlConnection;
import dev.cantus.console.wire.ControlPacket.Exit;
import java.io.IOException;
import java.io.Reader;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The shell for a script: one command on each line, until {@code exit} or the end of the input. */
final class PipedCommands {

    private final ControlClient client;
    private final Reader input;

    PipedCommands(ControlClient client, Reader input) {
        this.client = client;
        this.input = input;
    }

    /** Returns the worst status of its commands. */
    int run() throws IOException {
        int worst = Exit.DONE.status();
        for (String line = nextLine(); line != null && client.hasReader(); line = nextLine()) {
            try {
                List<String> words = Words.split(line);
                if (Words.isFarewell(words)) {
                    break;
                }
                if (!words.isEmpty()) {
                    worst = Math.max(worst, client.run(words));
                }
            } catch (IllegalArgumentException e) {
                System.err.println(e.getMessage());
                worst = Exit.BAD_INPUT.status();
            }
        }
        return worst;
    }

    private @Nullable String nextLine() throws IOException {

        var line = new StringBuilder();
        for (int next = input.read(); next != '\n'; next = input.read()) {
            if (next < 0) {
                return line.isEmpty() ? null : line.toString();
            }
            if (line.length() == ControlConnection.MAX_PAYLOAD_BYTES) {
                throw new IllegalArgumentException(
                        "a line is longer than " + ControlConnection.MAX_PAYLOAD_BYTES + " characters");
            }
            line.append((char) next);
        }
        return line.toString();
    }
}
