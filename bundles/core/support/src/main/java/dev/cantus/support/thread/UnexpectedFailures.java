package dev.cantus.support.thread;

import dev.cantus.supervision.Problem;
import dev.cantus.supervision.ProblemSource;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** What a thread has caught and gone on from. It is logged at most every ten seconds, and is a problem for ten minutes. */
public final class UnexpectedFailures implements ProblemSource {
    private static final long QUIET_NS = 10_000_000_000L;
    private static final long MEMORY_NS = 600_000_000_000L;

    private record Logged(String what, long atNs) {}

    private final String where;
    private final BiConsumer<String, Throwable> errorLog;
    private final AtomicReference<@Nullable Throwable> unlogged = new AtomicReference<>();
    private volatile @Nullable Logged last;

    public UnexpectedFailures(String where, BiConsumer<String, Throwable> errorLog) {
        this.where = where;
        this.errorLog = errorLog;
    }

    /** Neither blocks nor allocates, so a bus thread may call it. */
    public void note(Throwable failure) {
        unlogged.compareAndSet(null, failure);
    }

    /** Logs what has been noted, if that is due. */
    public void log(long nowNs) {
        Logged before = last;
        Throwable failure = before == null || nowNs - before.atNs >= QUIET_NS ? unlogged.getAndSet(null) : null;
        if (failure != null) {
            last = new Logged(failure.toString(), nowNs);
            errorLog.accept("Unexpected failure in " + where + ", which goes on", failure);
        }
    }

    @Override
    public List<Problem> problems() {
        Logged logged = last;
        return logged == null || System.nanoTime() - logged.atNs > MEMORY_NS
                ? List.of()
                : List.of(Problem.warning(
                        "unexpected failure in " + where + ": " + logged.what,
                        "report the stack trace in the log as a bug"));
    }
}
