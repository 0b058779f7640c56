package dev.cantus.cli;

import java.util.logging.LogManager;

/**
 * The launcher logs through {@code java.util.logging}, which drops its handlers as soon as the JVM begins to shut down.
 * This keeps them, so that the log can say why the gateway ends, and which bundle does not stop.
 */
public final class LastingLogManager extends LogManager {
    @Override
    public void reset() {
        if (!Thread.currentThread().getName().equals("Logging-Cleaner")) {
            super.reset();
        }
    }
}
