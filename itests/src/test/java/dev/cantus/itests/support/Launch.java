package dev.cantus.itests.support;

import static dev.cantus.itests.support.Await.await;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

/** A process under test. Its output goes to files, so it never waits for a reader. Closing it kills it. */
public final class Launch implements AutoCloseable {
    private final Process process;
    private final Path out;
    private final Path err;

    /** What a process left behind. */
    public record Outcome(int status, String out, String err) {}

    Launch(ProcessBuilder builder, Path scratch) throws IOException {
        out = Files.createTempFile(scratch, "out", ".txt");
        err = Files.createTempFile(scratch, "err", ".txt");
        process =
                builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
    }

    public String out() {
        return read(out);
    }

    public String err() {
        return read(err);
    }

    /** Writes all of the standard input. */
    public Launch input(String text) throws IOException {
        try (OutputStream stdin = process.getOutputStream()) {
            stdin.write(text.getBytes(UTF_8));
        }
        return this;
    }

    public Launch awaitOut(String text) {
        return awaitIn(out, text);
    }

    public Launch awaitErr(String text) {
        return awaitIn(err, text);
    }

    public Outcome awaitExit() {
        await("the process to exit").until(() -> !process.isAlive());
        return new Outcome(process.exitValue(), out(), err());
    }

    /** For a process that may take longer than a test otherwise waits. */
    public Outcome awaitExit(Duration patience) {
        await("the process to exit").atMost(patience).until(() -> !process.isAlive());
        return awaitExit();
    }

    /** Sends SIGTERM and waits for the exit. */
    public Outcome terminate() {
        process.destroy();
        return awaitExit();
    }

    /** Sends SIGINT, as Ctrl-C does, and waits for the exit. */
    public Outcome interrupt() throws IOException {
        new ProcessBuilder("sh", "-c", "kill -INT " + process.pid()).start();
        return awaitExit();
    }

    /** Sends SIGKILL and waits for the exit. */
    public void kill() {
        process.destroyForcibly().onExit().join();
    }

    @Override
    public void close() {
        kill();
    }

    private Launch awaitIn(Path file, String text) {
        await("the output '" + text + "'")
                .until(() -> !process.isAlive() || read(file).contains(text));
        if (!read(file).contains(text)) {
            throw new AssertionError("the process ended without '" + text + "': " + awaitExit());
        }
        return this;
    }

    private static String read(Path file) {
        try {
            // Not readString, which would throw on a character that is only half written.
            return new String(Files.readAllBytes(file), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
