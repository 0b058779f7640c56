package dev.cantus.simulator.firmware;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Builds the C library with this machine's compiler, or skips the test. */
final class Compiler {
    static final Path FIRMWARE = Path.of("../../../firmware").toAbsolutePath().normalize();

    private Compiler() {}

    /** Builds the library and its harness with further arguments, and returns the result. */
    static Path build(String name, String... arguments) throws IOException, InterruptedException {
        assumeTrue(
                Stream.of(System.getenv("PATH").split(File.pathSeparator))
                        .anyMatch(folder -> Files.isExecutable(Path.of(folder, "cc"))),
                "there is no C compiler, cc");
        Path result = Files.createDirectories(Path.of("target/firmware"))
                .resolve(name)
                .toAbsolutePath();
        List<String> command = new ArrayList<>(List.of(
                "cc",
                "-std=c99",
                "-pedantic",
                "-Wall",
                "-Wextra",
                "-Wconversion",
                "-Werror",
                "-g",
                "-Iinclude",
                "-o",
                result.toString(),
                "test/harness.c"));
        try (Stream<Path> sources = Files.list(FIRMWARE.resolve("src"))) {
            sources.map(Path::toString)
                    .filter(file -> file.endsWith(".c"))
                    .sorted()
                    .forEach(command::add);
        }
        command.addAll(List.of(arguments));
        run(command);
        return result;
    }

    /** Runs a command that must succeed, and returns its output. */
    static String run(List<String> command) throws IOException, InterruptedException {
        Process process = new ProcessBuilder(command)
                .directory(FIRMWARE.toFile())
                .redirectErrorStream(true)
                .start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
        return output;
    }
}
