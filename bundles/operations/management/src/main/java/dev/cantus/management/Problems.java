package dev.cantus.management;

import dev.cantus.supervision.Problem;
import dev.cantus.supervision.ProblemSource;
import dev.cantus.support.json.Json;
import dev.cantus.support.thread.Threads;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import java.util.stream.Stream;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The one list of what is wrong with this gateway. The status, the health check, the metrics and the console all show it. */
@Component(service = Problems.class, immediate = true)
public final class Problems {
    /** A master that is busy with an admission answers late. Its last answer then stands. */
    private static final long MASTER_PATIENCE_MS = 200;

    private static final long LOG_INTERVAL_S = 5;
    private static final Logger LOG = LoggerFactory.getLogger(Problems.class);

    private final Management management;
    private final List<ProblemSource> sources = new CopyOnWriteArrayList<>();
    private final ScheduledExecutorService worker =
            Executors.newSingleThreadScheduledExecutor(work -> new Thread(null, work, "cantus-problems", 0, false));
    private CompletableFuture<?> asking = CompletableFuture.completedFuture(null);
    private volatile List<Problem> notes = List.of();
    private List<Problem> seen = List.of();
    private List<Problem> logged = List.of();

    @Activate
    public Problems(@Reference Management management) {
        this.management = management;
        var unused = worker.scheduleWithFixedDelay(
                Threads.reportingFailure(this::logLasting), LOG_INTERVAL_S, LOG_INTERVAL_S, TimeUnit.SECONDS);
    }

    /** Returns the problems, the worst first, within a fraction of a second. */
    public List<Problem> list() {
        try {
            askMasters().get(MASTER_PATIENCE_MS, TimeUnit.MILLISECONDS);
        } catch (ExecutionException | TimeoutException | RejectedExecutionException e) {
            // The master is busy, or is being replaced.
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        return Stream.of(
                        sources.stream().flatMap(source -> source.problems().stream()),
                        ofBuses().stream(),
                        notes.stream())
                .flatMap(problems -> problems)
                .distinct()
                .sorted(Comparator.comparing(Problem::severity))
                .toList();
    }

    public static List<Json> json(List<Problem> problems) {
        return problems.stream()
                .map(problem -> new Json()
                        .put("severity", problem.severity().label())
                        .put("source", problem.source())
                        .put("cause", problem.cause())
                        .put("remedy", problem.remedy()))
                .toList();
    }

    @Deactivate
    void deactivate() {
        worker.shutdownNow();
    }

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    void addSource(ProblemSource source) {
        sources.add(source);
    }

    void removeSource(ProblemSource source) {
        sources.remove(source);
    }

    private synchronized CompletableFuture<?> askMasters() {
        if (asking.isDone()) {
            asking = CompletableFuture.runAsync(() -> notes = ofEachBus(ManagedBus::notes), worker);
        }
        return asking;
    }

    private List<Problem> ofBuses() {
        return management.buses().isEmpty()
                ? List.of(
                        Problem.down(
                                "this gateway has no bus",
                                "mend the transport's file in etc/ or add one, and switch its feature on; the virtual bus gives way to any such file"))
                : ofEachBus(bus -> new ProblemsOfBus(bus).list());
    }

    private List<Problem> ofEachBus(Function<ManagedBus, List<Problem>> problems) {
        return management.buses().stream()
                .flatMap(bus -> problems.apply(bus).stream().map(problem -> problem.about(bus.name())))
                .toList();
    }

    /** Others log their own problems as they arise. That a node waits is normal at first, so only this can tell when it is not. */
    private void logLasting() {
        List<Problem> now = ofBuses().stream().filter(Problem::isDown).toList();
        List<Problem> lasting = now.stream().filter(seen::contains).toList();
        lasting.stream()
                .filter(problem -> !logged.contains(problem))
                .forEach(problem -> LOG.warn("{}: {}", problem.source(), problem.text()));
        seen = now;
        logged = lasting;
    }
}
