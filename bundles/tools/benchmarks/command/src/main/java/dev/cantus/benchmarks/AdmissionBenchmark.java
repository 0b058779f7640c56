package dev.cantus.benchmarks;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanController;
import dev.cantus.master.admission.Admission;
import dev.cantus.master.admission.InitialTables;
import dev.cantus.master.planning.PolicyRunner;
import dev.cantus.master.runtime.PolicyThread;
import dev.cantus.master.tables.CandidateStream;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Terms;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.admission.Requirements;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** The master's admission of one more periodic stream, under JMH, on the policy's own thread and with a gateway's compiler.
 * The hard window is always about 85% full. */
@State(Scope.Benchmark)
public class AdmissionBenchmark {
    private static final int[] HARMONIC = {5, 10, 20, 25, 40, 50, 100, 200};
    private static final int[] MIXED = {5, 10, 20, 30, 70, 90, 100, 200};
    private static final BusParameters BUS =
            new BusParameters(BitTiming.classic(1_000_000), false, 20_000_000, 1_000_000, 0);
    private static final double FULL = 0.85;

    @Param({"50", "500"})
    public int streams;

    /** The harmonic ones repeat after 200 cycles and the mixed ones after 12,600. Arbitrary ones get the bound. */
    @Param({"harmonic", "mixed", "arbitrary"})
    public String periods = "";

    private final PolicyThread policyThread = new PolicyThread("bench-policy");
    private @Nullable Admission admission;
    private Requirements running = Requirements.none(0);
    private CandidateStream applicant =
            new CandidateStream(0, 0, 0, new Announcement("one more", terms(20)), CanController.BACK_TO_BACK);

    static List<Figure> run(Duration each) throws RunnerException {
        Map<String, Double> ms = new HashMap<>();
        TimeValue half = TimeValue.milliseconds(each.toMillis() / 4);
        new Runner(new OptionsBuilder()
                        .include(AdmissionBenchmark.class.getName())
                        .mode(Mode.AverageTime)
                        .timeUnit(TimeUnit.MILLISECONDS)
                        .forks(1)
                        .jvmArgsAppend("-XX:TieredStopAtLevel=1")
                        .warmupIterations(2)
                        .warmupTime(half)
                        .measurementIterations(2)
                        .measurementTime(half)
                        .shouldFailOnError(true)
                        .verbosity(VerboseMode.SILENT)
                        .build())
                .run()
                .forEach(result -> ms.put(
                        result.getParams().getParam("periods")
                                + result.getParams().getParam("streams"),
                        result.getPrimaryResult().getScore()));
        return Stream.of("harmonic", "mixed", "arbitrary")
                .map(kind -> {
                    double among50 = requireNonNull(ms.get(kind + 50));
                    return Figure.of(
                                    "admission among 500, " + kind + " periods",
                                    "ms",
                                    requireNonNull(ms.get(kind + 500)))
                            .beside("among 50", among50)
                            .atMost(kind.equals("mixed") ? 10 : Math.min(5, 15 * among50));
                })
                .toList();
    }

    @Setup
    public void fill() throws PolicyRunner.Failure {
        Random random = new Random(1);
        int[] cycles = IntStream.range(0, streams)
                .map(i -> switch (periods) {
                    case "harmonic" -> HARMONIC[i % HARMONIC.length];
                    case "mixed" -> MIXED[i % MIXED.length];
                    default -> random.nextInt(5, 201);
                })
                .toArray();
        long frameNs = BUS.frameNs(Long.BYTES);
        double frames = IntStream.of(cycles).mapToDouble(period -> 1.0 / period).sum();
        BusRules rules = new BusRules(BUS, (long) Math.ceil(frames / FULL) * frameNs);
        List<InitialTables.WantedStream> wishes = IntStream.range(0, streams)
                .mapToObj(i -> new InitialTables.WantedStream("node", new Announcement("s/" + i, terms(cycles[i]))))
                .toList();
        running = InitialTables.of(rules, FallbackPolicy.POLICY, 0, List.of("node"), wishes)
                .get()
                .proven()
                .requirements();
        admission = new Admission(rules, policyThread.watched(FallbackPolicy.POLICY));
        if (running.periodic().size() != streams || !admit().fits()) {
            throw new IllegalStateException("the streams do not fit, so it would time a refusal");
        }
    }

    @Benchmark
    public Verdict<?> admit() throws PolicyRunner.Failure {
        return policyThread.run(
                () -> requireNonNull(admission)
                        .admit(running, applicant, running.periodic().cycle()),
                Duration.ofMinutes(1));
    }

    @TearDown
    public void stop() {
        policyThread.close();
    }

    private static Terms terms(int cycles) {
        return new Terms.Periodic(
                Long.BYTES, cycles * BUS.cycleNs(), cycles * BUS.cycleNs(), Terms.Periodic.OPEN_PHASE, 0);
    }
}
