package dev.cantus.benchmarks;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A process that a benchmark runs, with its output in files of a scratch folder. */
final class ChildProcess implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofMinutes(10);
    private static final long POLL_MS = 5;

    private final Path out;
    private final Path err;
    private final long startNs = System.nanoTime();
    private final Process process;
    private double peakMb;

    ChildProcess(Path scratch, List<String> command) throws IOException {
        out = Files.createTempFile(scratch, "out", "");
        err = Files.createTempFile(scratch, "err", "");
        process = new ProcessBuilder(command)
                .redirectOutput(out.toFile())
                .redirectError(err.toFile())
                .start();
    }

    /** Returns the install folder whose {@code bin/cantus} started this JVM. */
    static Path installation() {
        return Path.of(System.getProperty("cantus.install"));
    }

    static ChildProcess cantus(Path scratch, Path installation, String... arguments) throws IOException {
        Stream<String> launcher = Stream.of(installation.resolve("bin/cantus").toString());
        return new ChildProcess(
                scratch, Stream.concat(launcher, Stream.of(arguments)).toList());
    }

    long pid() {
        return process.pid();
    }

    double seconds() {
        return (System.nanoTime() - startNs) / 1e9;
    }

    /** Waits for its end, asleep, and returns its standard output. */
    String output() throws IOException, InterruptedException {
        if (process.waitFor() != 0) {
            throw new IOException(Files.readString(err).strip());
        }
        return Files.readString(out);
    }

    /** Waits for its end, and returns the most memory that it had, in MB. */
    double awaitPeakMb() throws IOException, InterruptedException {
        while (!process.waitFor(POLL_MS, TimeUnit.MILLISECONDS)) {
            peakMb = Math.max(peakMb, memoryMb("VmHWM"));
        }
        if (process.exitValue() != 0) {
            throw new IOException(Files.readString(err).strip());
        }
        return peakMb;
    }

    /** Waits until its standard error has a text. */
    void awaitErr(String text) throws IOException, InterruptedException {
        for (; !Files.readString(err, StandardCharsets.ISO_8859_1).contains(text); Thread.sleep(POLL_MS)) {
            if (!process.isAlive() || seconds() > (double) PATIENCE.toSeconds()) {
                throw new IOException(
                        "it never said '" + text + "': " + Files.readString(err).strip());
            }
        }
    }

    /** Returns a line of Linux's account of it, or 0 once it has gone. */
    double memoryMb(String field) {
        try {
            return Files.readAllLines(Path.of("/proc", Long.toString(process.pid()), "status")).stream()
                    .filter(line -> line.startsWith(field + ":"))
                    .mapToDouble(line -> Long.parseLong(line.replaceAll("\\D", "")) * 1024 / 1e6)
                    .sum();
        } catch (IOException gone) {
            return 0;
        }
    }

    @Override
    public void close() throws IOException {
        process.destroyForcibly().onExit().join();
        Files.delete(out);
    }
}
