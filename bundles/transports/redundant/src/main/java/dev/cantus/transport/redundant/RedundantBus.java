package dev.cantus.transport.redundant;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanController;
import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import java.time.Duration;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;

/** One bus made of two media, a and b, either of which may be cut. */
public final class RedundantBus implements CanTransport {
    static final List<String> MEDIA = List.of("a", "b");

    private final CanTransport a;
    private final CanTransport b;
    private final long skewNs;
    private final List<RedundantPort> ports = new CopyOnWriteArrayList<>();

    /**
     * Joins two transports.
     *
     * @param skew by how much one medium may be behind the other before it counts as having missed a frame
     * @throws IllegalArgumentException if their bit rates differ
     */
    public RedundantBus(CanTransport a, CanTransport b, Duration skew) {
        if (!a.timing().equals(b.timing())) {
            throw new IllegalArgumentException("its two media have different bit rates");
        }
        this.a = a;
        this.b = b;
        this.skewNs = skew.toNanos();
    }

    @Override
    public BitTiming timing() {
        return a.timing();
    }

    @Override
    public boolean abortable() {
        return a.abortable() && b.abortable();
    }

    /** A frame is as late as on the slower medium, since the other may be cut. */
    @Override
    public CanController controller() {
        CanController slower =
                a.controller().pauseNs(timing()) >= b.controller().pauseNs(timing()) ? a.controller() : b.controller();
        return new CanController(
                Math.max(a.controller().latencyNs(), b.controller().latencyNs()), slower.frames(), slower.gapNs());
    }

    @Override
    public boolean listenOnly() {
        return a.listenOnly() && b.listenOnly();
    }

    @Override
    public Map<String, String> status() {
        Map<String, String> status = new LinkedHashMap<>();
        for (int i = 0; i < MEDIA.size(); i++) {
            String medium = "medium-" + MEDIA.get(i);
            status.put(medium, state(i).name().toLowerCase(Locale.ROOT));
            (i == 0 ? a : b).status().forEach((key, value) -> status.put(medium + "-" + key, value));
        }
        return status;
    }

    @Override
    public boolean carriesRemoteFrames() {
        return a.carriesRemoteFrames() && b.carriesRemoteFrames();
    }

    @Override
    public CanPort open(Runnable wakeUp) {
        RedundantPort port = new RedundantPort(a.open(wakeUp), b.open(wakeUp), abortable(), skewNs, ports::remove);
        ports.add(port);
        return port;
    }

    /** Returns the worst that any port knows of a medium. */
    MediumHealth.State state(int medium) {
        return ports.stream()
                .map(port -> port.state(medium))
                .max(Comparator.naturalOrder())
                .orElse(MediumHealth.State.UP);
    }
}
