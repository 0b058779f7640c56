package dev.cantus.itests.support;

import static dev.cantus.itests.support.Await.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.cantus.cli.home.Home;
import dev.cantus.console.wire.ControlConnection;
import dev.cantus.console.wire.ControlPacket;
import dev.cantus.console.wire.ControlSocket;
import dev.cantus.itests.support.Launch.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;

/** Gives a gateway commands as {@code ctl} does, over its control socket, but without starting a JVM for each. */
public record Operator(Home home) {
    /** Runs a command whose words have single spaces between them, from the home folder. */
    public Outcome run(String command) throws IOException {
        var out = new StringBuilder();
        var err = new StringBuilder();
        try (ControlConnection link = new ControlSocket(home.data()).connect()) {
            link.send(new ControlPacket.Command(home.root().toString(), List.of(command.split(" "))));
            ControlPacket message = link.receive();
            for (; message instanceof ControlPacket.Output output; message = link.receive()) {
                (output.stream() == ControlPacket.Stream.OUT ? out : err).append(UTF_8.decode(output.bytes()));
            }
            return new Outcome(((ControlPacket.Exit) message).status(), out.toString(), err.toString());
        }
    }

    /** Runs a command that must succeed, and returns what it printed. */
    public String must(String command) throws IOException {
        Outcome outcome = run(command);
        assertThat(outcome.status()).as("%s: %s", command, outcome).isZero();
        return outcome.out();
    }

    public JsonNode json(String command) throws IOException {
        return Reports.json(run(command + " --json"));
    }

    /** Returns a field of each stream, by subject. */
    public Map<String, String> streams(String field) throws IOException {
        Map<String, String> values = new TreeMap<>();
        json("channels")
                .forEach(row ->
                        values.put(row.get("subject").asText(), row.get(field).asText()));
        return values;
    }

    /** Waits until a command succeeds and prints all of these, and returns that output. */
    public String awaitOutput(String command, String... texts) {
        AtomicReference<String> output = new AtomicReference<>();
        await("'" + command + "' to show " + List.of(texts)).ignoreExceptions().untilAsserted(() -> {
            output.set(must(command));
            assertThat(output.get()).contains(texts);
        });
        return output.get();
    }

    public void awaitPolicy(String name) {
        awaitOutput("policy list", "* " + name + "\n");
    }

    public String log() throws IOException {
        return new String(Files.readAllBytes(home.data().resolve("log/cantus.log")), UTF_8);
    }

    /** Waits for a line of the log that has all of these. */
    public void awaitLog(String... texts) {
        await("the log to say " + List.of(texts))
                .ignoreExceptions()
                .until(() -> log().lines().anyMatch(line -> Stream.of(texts).allMatch(line::contains)));
    }
}
