package dev.cantus.cli.watchdog;

import dev.cantus.cli.bundles.Causes;
import dev.cantus.cli.bundles.Services;
import dev.cantus.supervision.Heartbeat;
import dev.cantus.supervision.Problem;
import dev.cantus.supervision.ProblemSource;
import dev.cantus.support.thread.Threads;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Looks at the heap and the bus threads four times a second, and hears of every thread that dies. */
public final class Watchdog implements ProblemSource {
    private static final Logger LOG = LoggerFactory.getLogger(Watchdog.class);
    private static final long LOOK_NS = 250_000_000L;
    private static final int STUCK_SECONDS = 3;

    private static final long MEMORY_NS = 600_000_000_000L;
    private static final FatalExit.Cause HEAP_FULL = new FatalExit.Cause(
            "its heap is full. A bundle may be leaking memory, or -Xmx in CANTUS_JAVA_OPTS is too small");

    private record Recent(Problem problem, long atNs) {}

    private final Services services;
    private final FatalExit exit;
    private final Systemd systemd = new Systemd(System.getenv());
    private final HeapGauge heap = new HeapGauge();
    private final StuckThreadDetector stuckThreads =
            new StuckThreadDetector((int) (STUCK_SECONDS * 1_000_000_000L / LOOK_NS));
    private final Thread thread = new Thread(this::run, "cantus-watchdog");
    private final Thread.@Nullable UncaughtExceptionHandler formerHandler = Thread.getDefaultUncaughtExceptionHandler();
    private final Map<String, Recent> recent = new ConcurrentSkipListMap<>();
    private volatile @Nullable Problem heapProblem;
    private volatile boolean outOfMemory;
    private volatile boolean running = true;

    /** It starts at once, so the log must be there. */
    public Watchdog(Services services, RunRecord record) {
        this.services = services;
        this.exit = new FatalExit(record);
        LastRun last = record.lastRun();
        if (last.died()) {
            LOG.warn("The gateway's last run ended because {}", last.cause());
        }
        if (last.end() == LastRun.End.FAILED) {
            remember(
                    "restart",
                    Problem.warning(
                            "the gateway has restarted, because " + last.cause(), "read the log before the restart"));
        }
        Thread.setDefaultUncaughtExceptionHandler(this::onDeath);
        thread.setDaemon(true);
        thread.start();
    }

    public void ready() {
        systemd.ready();
    }

    /** From a shutdown hook: returns only if the JVM is ending on a signal, and not because a bundle has told it to. */
    public void exitIfBundleDid() {
        Thread.getAllStackTraces().values().stream()
                .filter(stack -> Stream.of(stack)
                        .anyMatch(call -> call.getClassName().equals("java.lang.Runtime")
                                && call.getMethodName().equals("exit")))
                .findFirst()
                .ifPresent(stack -> exit.exit(
                        new FatalExit.Cause("System.exit was called in " + Causes.placeIn(stack)), traceOf(stack)));
    }

    public void close() {
        running = false;
        Threads.stop(thread);
        Thread.setDefaultUncaughtExceptionHandler(formerHandler);
        exit.close();
        systemd.close();
    }

    @Override
    public List<Problem> problems() {
        return Stream.concat(
                        Stream.ofNullable(heapProblem),
                        recent.values().stream()
                                .filter(one -> System.nanoTime() - one.atNs < MEMORY_NS)
                                .map(Recent::problem))
                .toList();
    }

    private void run() {
        try {
            for (; running; LockSupport.parkNanos(LOOK_NS)) {
                lookAtHeap();
                stuckThreads.look(services.all(Heartbeat.class)).ifPresent(this::onStuck);
                systemd.alive(System.nanoTime());
            }
        } catch (OutOfMemoryError e) {
            exit.exit(HEAP_FULL, null);
        }
    }

    private void lookAtHeap() {
        double live = heap.measure(System.nanoTime());
        boolean filling = live >= HeapGauge.FILLING;
        Problem problem = filling
                ? Problem.warning(
                        "the heap is " + Math.round(100 * live)
                                + "% full, and the gateway exits once it has no room left",
                        "find the bundle that leaks memory, or raise -Xmx in CANTUS_JAVA_OPTS")
                : null;
        if (problem != null && heapProblem == null) {
            LOG.warn("T{}", problem.text().substring(1));
        }
        heapProblem = problem;
        if (live >= HeapGauge.FULL || heap.isThrashing(System.nanoTime()) || (outOfMemory && live >= HeapGauge.HALF)) {
            exit.exit(HEAP_FULL, null);
        }
        outOfMemory = false;
    }

    private void onStuck(Thread stuck) {
        StackTraceElement[] stack = stuck.getStackTrace();
        exit.exit(
                new FatalExit.Cause("the thread " + stuck.getName() + " has done no work for " + STUCK_SECONDS
                        + " s, and is in " + Causes.placeIn(stack)),
                traceOf(stack));
    }

    /** A thread of Cantus has a job that no other does, unless it serves one request. Any other is its bundle's affair. */
    private void onDeath(Thread dead, Throwable thrown) {
        if (thrown instanceof OutOfMemoryError) {
            outOfMemory = true;
        }
        try {
            String what = Causes.oneLine("the thread " + dead.getName() + " has died of " + thrown + " in "
                    + Causes.placeIn(thrown.getStackTrace()));
            if (dead.getName().matches("cantus-(?!ctl-|http|handler-).*")) {
                exit.exit(new FatalExit.Cause(what), thrown);
            }
            LOG.error("T{}", what.substring(1), thrown);
            remember("thread", Problem.warning(what, "mend the bundle that it belongs to, and deploy that again"));
        } catch (OutOfMemoryError e) {
            exit.exit(HEAP_FULL, null);
        }
    }

    private void remember(String kind, Problem problem) {
        recent.put(kind, new Recent(problem, System.nanoTime()));
    }

    private static Throwable traceOf(StackTraceElement[] stack) {
        Throwable trace = new Exception("where the thread was");
        trace.setStackTrace(stack);
        return trace;
    }
}
