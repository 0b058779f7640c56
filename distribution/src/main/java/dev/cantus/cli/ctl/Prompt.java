package dev.cantus.cli.ctl;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cantus.console.wire.ControlConnection;
import dev.cantus.console.wire.ControlPacket.Exit;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The interactive shell: one command on each line, until {@code exit} or the end of the input. */
public final class Prompt {
    private static final Set<List<String>> FAREWELLS = Set.of(List.of("exit"), List.of("quit"));

    private final ControlClient client;
    private final Reader input;
    private final boolean interactive;

    private Prompt(ControlClient client, Reader input, boolean interactive) {
        this.client = client;
        this.input = input;
        this.interactive = interactive;
    }

    public static Prompt onStandardInput(ControlClient client) {
        // bin/cantus tells us, because what System.console() means has changed between Java versions.
        boolean terminal = Boolean.getBoolean("cantus.terminal");
        return new Prompt(client, new BufferedReader(new InputStreamReader(System.in, UTF_8)), terminal);
    }

    /** Returns 0 to a person, who has seen each failure, and to a script the worst status of its commands. */
    public int run() throws IOException {
        int worst = Exit.DONE.status();
        for (String line = nextLine(); line != null && client.hasReader(); line = nextLine()) {
            try {
                List<String> words = Words.split(line);
                if (FAREWELLS.contains(words)) {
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
        return interactive ? Exit.DONE.status() : worst;
    }

    private @Nullable String nextLine() throws IOException {
        if (interactive) {
            System.err.print("cantus> ");
        }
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
