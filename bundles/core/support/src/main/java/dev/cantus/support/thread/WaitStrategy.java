package dev.cantus.support.thread;

import java.util.Locale;
import java.util.stream.Stream;

/** How the bus thread waits: a trade of processor time against lateness. */
public enum WaitStrategy {
    /** Sleeps, and is as late as the kernel and the hardware make it. */
    SLEEP(0),
    /** Sleeps, but spins just before a trigger or a window, which takes out the usual lateness and leaves the rare. */
    HYBRID(300_000),
    /** Takes a core for itself. It is the one way to be punctual where an idle core wakes slowly, as in many VMs. */
    SPIN(Long.MAX_VALUE);

    /** For how long it spins before a timer. */
    final long spinNs;

    WaitStrategy(long spinNs) {
        this.spinNs = spinNs;
    }

    /** Reads a configured name. */
    public static WaitStrategy named(String name) {
        return Stream.of(values())
                .filter(waiting -> waiting.name().equalsIgnoreCase(name.strip()))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException("'" + name + "' is not sleep, hybrid or spin"));
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
