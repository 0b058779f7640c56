package dev.cantus.itests.support;

import java.time.Duration;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;

/** How all these tests wait. */
public final class Await {
    /** Generous, because a busy machine is slow and only a failing test waits this long. */
    public static final Duration PATIENCE = Duration.ofSeconds(30);

    private Await() {}

    public static ConditionFactory await(String what) {
        return Awaitility.await(what)
                .atMost(PATIENCE)
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(20))
                .dontCatchUncaughtExceptions();
    }
}
