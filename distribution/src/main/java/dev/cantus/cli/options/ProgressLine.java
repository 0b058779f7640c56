package dev.cantus.cli.options;

import java.time.Duration;
import java.util.Timer;
import java.util.TimerTask;
import java.util.function.Supplier;

/** Says on standard error, every few seconds, what a command is doing. One that ends sooner says nothing. */
public final class ProgressLine implements AutoCloseable {
    private static final long EVERY_MS = 3000;

    private final Timer timer = new Timer("progress", true);

    public ProgressLine(Duration first, Supplier<String> text) {
        timer.schedule(
                new TimerTask() {
                    @Override
                    public void run() {
                        System.err.println(text.get());
                    }
                },
                first.toMillis(),
                EVERY_MS);
    }

    @Override
    public void close() {
        timer.cancel();
    }
}
