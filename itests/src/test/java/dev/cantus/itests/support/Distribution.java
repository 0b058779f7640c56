package dev.cantus.itests.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;

import dev.cantus.cli.home.Home;
import dev.cantus.itests.support.Launch.Outcome;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

/** The tar.gz, unpacked as a user would. Closing it kills every process that it started. */
public final class Distribution implements AutoCloseable {
    private final Path scratch;
    private final Path root;
    private final List<Launch> launches = new CopyOnWriteArrayList<>();
    private Path javaHome = Path.of(System.getProperty("java.home"));

    private Distribution(Path scratch) {
        this.scratch = scratch;
        root = scratch.resolve("install folder");
    }

    /** Unpacks into a temporary folder, which is also where the commands run. */
    public static Distribution unpackIn(Path scratch) throws IOException {
        return unpack(Path.of(System.getProperty("cantus.archive")), scratch);
    }

    /** The same for another archive than today's. */
    public static Distribution unpack(Path archive, Path scratch) throws IOException {
        var distribution = new Distribution(scratch);
        var tar = new ProcessBuilder("tar", "-xzf", archive.toString(), "--strip-components=1")
                .directory(Files.createDirectories(distribution.root).toFile());
        assertThat(new Launch(tar, scratch).awaitExit()).returns(0, Outcome::status);
        return distribution;
    }

    /** Returns a JDK 25, or skips the test. */
    public static Path jdk25() {
        String chosen = System.getenv("CANTUS_JDK25");
        if (chosen != null) {
            return Path.of(chosen);
        }
        return Stream.of(Objects.requireNonNullElse(new File("/usr/lib/jvm").listFiles(), new File[0]))
                .filter(jdk -> jdk.getName().matches("\\D*25\\b.*") && new File(jdk, "bin/java").canExecute())
                .map(File::toPath)
                .findFirst()
                .orElseGet(() -> abort("there is no JDK 25 under /usr/lib/jvm, and CANTUS_JDK25 is not set"));
    }

    /** Runs the commands that follow with this {@code JAVA_HOME}. */
    public Distribution on(Path javaHome) {
        this.javaHome = javaHome;
        return this;
    }

    public Path root() {
        return root;
    }

    /** Starts {@code bin/cantus}. */
    public Launch launch(String... arguments) throws IOException {
        return launch(root.resolve("bin/cantus"), arguments);
    }

    /** Starts another program in the same way, such as a link to {@code bin/cantus}. */
    public Launch launch(Path program, String... arguments) throws IOException {
        var builder = new ProcessBuilder(program.toString()).directory(scratch.toFile());
        builder.command().addAll(List.of(arguments));
        builder.environment().put("JAVA_HOME", javaHome.toString());
        builder.environment().keySet().removeAll(List.of("CANTUS_HOME", "JAVA_TOOL_OPTIONS"));
        // A gateway has this anyway, and the other commands are too short here to gain by more.
        builder.environment().put("CANTUS_JAVA_OPTS", "-XX:TieredStopAtLevel=1");
        var launch = new Launch(builder, scratch);
        launches.add(launch);
        return launch;
    }

    /** Runs {@code bin/cantus} to its end. */
    public Outcome cantus(String... arguments) throws IOException {
        return launch(arguments).awaitExit();
    }

    /** Starts a gateway and waits until it runs. */
    public Launch run(Home home) throws IOException {
        return launch("run", "--home", home.toString()).awaitErr("Running in " + home);
    }

    /** Runs one command on the gateway of a home. */
    public Outcome ctl(Home home, String... command) throws IOException {
        Stream<String> arguments = Stream.concat(Stream.of("ctl", "--home", home.toString()), Stream.of(command));
        return cantus(arguments.toArray(String[]::new));
    }

    @Override
    public void close() {
        launches.forEach(Launch::close);
    }
}
