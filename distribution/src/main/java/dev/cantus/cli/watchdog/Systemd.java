package dev.cantus.cli.watchdog;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cantus.cli.home.GatewayException;
import java.io.IOException;
import java.io.Writer;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Tells systemd how the gateway is doing, if that has asked. Java 17 has no datagram socket in the file system, so the
 * messages go through {@code systemd-notify}. One shell runs that for each line, because a JVM can start no further
 * process once its package has been upgraded under it.
 */
final class Systemd implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Systemd.class);

    private final Writer messages;
    private final long intervalNs;
    private long nextNs = System.nanoTime();

    Systemd(Map<String, String> environment) {
        this.messages = environment.getOrDefault("NOTIFY_SOCKET", "").isEmpty() ? Writer.nullWriter() : open();
        String micros = environment.getOrDefault("WATCHDOG_USEC", "");
        this.intervalNs = micros.matches("[1-9]\\d{0,14}") ? Long.parseLong(micros) * 1000 / 3 : 0;
    }

    void ready() {
        send("READY=1");
    }

    /** Says that the gateway lives, three times within the limit that the unit has set. */
    void alive(long nowNs) {
        if (intervalNs > 0 && nowNs - nextNs >= 0) {
            nextNs = nowNs + intervalNs;
            send("WATCHDOG=1");
        }
    }

    @Override
    public synchronized void close() {
        try (messages) {
            messages.write("STOPPING=1\n");
        } catch (IOException e) {
            LOG.debug("systemd is stopping the service, and has ended the shell already");
        }
    }

    private synchronized void send(String message) {
        try {
            messages.write(message + "\n");
            messages.flush();
        } catch (IOException e) {
            LOG.debug("Cannot tell systemd {}: {}", message, e.getMessage());
        }
    }

    private static Writer open() {
        try {
            return new ProcessBuilder(
                            "sh", "-c", "while read -r message; do systemd-notify \"$message\" </dev/null; done")
                    .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                    .redirectError(ProcessBuilder.Redirect.INHERIT)
                    .start()
                    .outputWriter(UTF_8);
        } catch (IOException e) {
            throw new GatewayException("cannot reach systemd", e);
        }
    }
}
