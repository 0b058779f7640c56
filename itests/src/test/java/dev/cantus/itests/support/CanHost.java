package dev.cantus.itests.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.cantus.itests.support.Launch.Outcome;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.awaitility.core.ConditionFactory;

/** A Linux with SocketCAN to run commands on: this one if it has vcan0, and else one that with-vcan boots. */
public final class CanHost {
    /** The first boot downloads a kernel, and an emulated JVM on a busy machine takes minutes to start. */
    public static final Duration START_PATIENCE = Duration.ofMinutes(15);

    private static final Path WITH_VCAN = Path.of(System.getenv().getOrDefault("CANTUS_SHARED", "../../shared"))
            .resolve("tools/with-vcan")
            .toAbsolutePath();

    /** Software emulation on a busy machine is very slow. */
    private static final Duration PATIENCE = Duration.ofMinutes(4);

    private final Path spool;
    private final Process agent;
    private int jobs;

    private CanHost(Path spool, Process agent) {
        this.spool = spool;
        this.agent = agent;
    }

    /** Returns whether the host is a virtual machine, whose can0 and can1 are emulated and so safe to disturb. */
    public static boolean isEmulated() {
        return !Files.exists(Path.of("/sys/class/net/vcan0"));
    }

    /** Starts the host, or skips the test. It sees the files that exist by now. */
    public static CanHost start(Path spool) throws IOException {
        Stream.of("python3", "ip", "tc", "cansend", "candump").forEach(CanHost::assumeTool);
        var builder = new ProcessBuilder("python3", "can-host.py");
        if (isEmulated()) {
            assumeTrue(Files.exists(WITH_VCAN), "there is no vcan0, and no " + WITH_VCAN + "; set CANTUS_SHARED");
            Stream.of("qemu-system-x86_64", "cpio", "depmod").forEach(CanHost::assumeTool);
            builder.command().add(0, WITH_VCAN.toString());
            builder.environment().put("WITH_VCAN_TIMEOUT", "3600");
        }
        try (InputStream script = CanHost.class.getResourceAsStream("can-host.py")) {
            Files.copy(script, spool.resolve("can-host.py"));
        }
        builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
        builder.directory(spool.toFile())
                .redirectErrorStream(true)
                .redirectOutput(spool.resolve("agent.log").toFile());
        CanHost host = new CanHost(spool, builder.start());
        Job first = host.spawn("true");
        host.await("the host to boot").atMost(START_PATIENCE).until(first::isDone);
        return host;
    }

    public ConditionFactory await(String what) {
        return Await.await(what)
                .atMost(PATIENCE)
                .pollInterval(Duration.ofMillis(100))
                .pollInSameThread()
                .failFast(() -> assertThat(agent.isAlive())
                        .as(read(spool.resolve("agent.log")))
                        .isTrue());
    }

    /** Starts a shell script. */
    public Job spawn(String script) throws IOException {
        return submit(List.of("sh", script));
    }

    /** Runs a shell script that must succeed, and returns its output. */
    public String sh(String script) throws IOException {
        Outcome outcome = spawn(script).awaitExit();
        assertThat(outcome.status()).as(script + ": " + outcome.err()).isZero();
        return outcome.out();
    }

    /** Starts a command, whose words have spaces between them, on the gateway of a home. */
    public Job ctl(String home, String command) throws IOException {
        return submit(List.of(("ctl " + home + " " + command).split(" ")));
    }

    /** Ends all that was started. */
    public void stop() throws IOException, InterruptedException {
        Files.createFile(spool.resolve("stop"));
        if (!agent.waitFor(1, TimeUnit.MINUTES)) {
            agent.destroy();
        }
    }

    private Job submit(List<String> words) throws IOException {
        Job job = new Job(jobs++);
        Path draft = Files.write(job.file("draft"), new ObjectMapper().writeValueAsBytes(words));
        Files.move(draft, job.file("job"), ATOMIC_MOVE);
        return job;
    }

    private static void assumeTool(String name) {
        assumeTrue(
                Stream.of((System.getenv("PATH") + ":/usr/sbin:/sbin").split(":"))
                        .anyMatch(folder -> new File(folder, name).canExecute()),
                name + " is not installed");
    }

    private static String read(Path file) throws IOException {
        return Files.exists(file) ? new String(Files.readAllBytes(file), UTF_8) : "";
    }

    /** A command on the host. */
    public final class Job {
        private final int number;

        private Job(int number) {
            this.number = number;
        }

        public String out() throws IOException {
            return read(file("out"));
        }

        public String err() throws IOException {
            return read(file("err"));
        }

        public boolean isDone() throws IOException {
            return read(file("status")).endsWith("\n");
        }

        public Outcome awaitExit() throws IOException {
            await(read(file("job")) + " to end").until(this::isDone);
            return new Outcome(Integer.parseInt(read(file("status")).strip()), out(), err());
        }

        private Path file(String kind) {
            return spool.resolve(number + "." + kind);
        }
    }
}
