package dev.cantus.itests.support;

import java.io.IOException;
import java.time.Duration;
import java.util.Map;

/** A virtual bus and its master for a {@link Container}, slow enough for a loaded machine. */
public final class Bus {
    public static final Duration CYCLE = Duration.ofMillis(50);

    private Bus() {}

    public static void start(Container osgi) throws IOException {
        startTransport(osgi);
        startMaster(osgi);
    }

    public static void startTransport(Container osgi) throws IOException {
        osgi.configure("dev.cantus.transport.virtual~test", Map.of("bus", "can0", "bitrate", "500k"));
    }

    /** Starts a master whose hard window holds one frame of 8 bytes, and not two. */
    public static void startMaster(Container osgi) throws IOException {
        osgi.configure(
                "dev.cantus.master~test",
                Map.of("bus", "can0", "cycle", CYCLE.toMillis() + "ms", "host-latency", "8ms", "hard-window", "400us"));
    }
}
