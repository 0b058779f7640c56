package dev.cantus.policy.contract;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cantus.scheduling.Instance;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.scheduling.analysis.PeriodicStream;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.packing.Backlog;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import dev.cantus.scheduling.analysis.periodic.PeriodicAnalysis;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** What a master relies on in a policy. Extend it, and return the policy from {@link #policy()}. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
public abstract class PolicyContract {
    private static final int SAMPLES = 80;
    private static final int INTERLEAVED_PAIRS = 60;
    private static final int LIGHT_SETS = 50;
    private static final long WINDOW_NS = 2_000_000;
    private static final double LIGHT_LOAD = 0.4;

    /** Two instances, and the sign of their comparison by a policy that had been asked nothing else. */
    private record Answer(Instance a, Instance b, int sign) {
        void check(int order, String when) {
            assertEquals(sign, Integer.signum(order), () -> "the order of " + a + " and " + b + " changes " + when);
        }
    }

    /** Returns a new object of the policy. */
    protected abstract SchedulingPolicy policy();

    /** Returns the subjects of the made-up instances. A policy that looks at subjects names some of each kind. */
    protected List<String> subjects() {
        return List.of("drive/speed", "drive/torque", "oven/heat", "door");
    }

    /** Makes up an instance on a bus with a cycle of 10 ms, for a test of the policy's own order. */
    protected static Instance instance(
            String subject, int periodCycles, int deadlineCycles, int cyclesLeft, long transmissionNs) {
        return new Sample(subject, periodCycles, deadlineCycles, cyclesLeft, transmissionNs);
    }

    protected final void assertGoesFirst(Instance first, Instance second) {
        assertTrue(policy().compare(first, second) < 0, () -> first + " should go before " + second);
    }

    @Test
    public void hasANameThatUsersCanType() {
        String name = policy().name();

        assertTrue(
                name != null && name.matches("\\w[\\w.-]{0,63}"),
                () -> "'" + name + "' is not a name of up to 64 letters, digits, dots and dashes");
        assertNotEquals(FallbackPolicy.POLICY.name(), name, "the built-in policy has this name");
        assertEquals(name, policy().name(), "the name changes");
    }

    @Test
    public void swappingTwoInstancesReversesTheirOrder() {
        SchedulingPolicy policy = policy();
        List<Instance> samples = samples();
        for (Instance a : samples) {
            for (Instance b : samples) {
                assertEquals(
                        -Integer.signum(policy.compare(a, b)),
                        Integer.signum(policy.compare(b, a)),
                        () -> "swapping " + a + " and " + b + " does not reverse their order");
            }
        }
    }

    @Test
    public void theOrderAndItsTiesAreTransitive() {
        SchedulingPolicy policy = policy();
        List<Instance> samples = samples();
        for (Instance a : samples) {
            for (Instance b : samples) {
                for (Instance c : policy.compare(a, b) <= 0 ? samples : List.<Instance>of()) {
                    assertTrue(
                            policy.compare(b, c) > 0 || policy.compare(a, c) <= 0,
                            () -> a + " is not after " + b + ", nor that after " + c + ", yet the first is");
                }
            }
        }
    }

    @Test
    public void theOrderDependsOnNothingButTheTwoInstances() {
        SchedulingPolicy policy = policy();
        AtomicReference<Instance> a = new AtomicReference<>();
        AtomicReference<Instance> b = new AtomicReference<>();
        Instance reusedA = new View(a::get);
        Instance reusedB = new View(b::get);
        for (Answer answer : shuffledAnswers()) {
            a.set(answer.a());
            b.set(answer.b());
            answer.check(policy.compare(reusedA, reusedB), "when it is asked again");
        }
    }

    /** Rather than hope for a race, this runs another thread's whole call wherever the policy reads an instance. */
    @Test
    public void callsOnSeveralThreadsDoNotDisturbEachOther() {
        SchedulingPolicy policy = policy();
        List<Answer> answers = shuffledAnswers();
        List<CompletableFuture<Void>> intrusions = new ArrayList<>();
        ExecutorService other = Executors.newSingleThreadExecutor();
        Runnable intrude = () -> {
            Answer answer = answers.get(intrusions.size() % answers.size());
            CompletableFuture<Void> call = CompletableFuture.runAsync(
                    () -> answer.check(policy.compare(answer.a(), answer.b()), "on another thread"), other);
            intrusions.add(call);
            // A policy that holds a lock keeps the other thread out, and may.
            call.handle((done, failure) -> true)
                    .completeOnTimeout(false, 5, TimeUnit.MILLISECONDS)
                    .join();
        };
        try {
            for (Answer answer : answers.subList(0, INTERLEAVED_PAIRS)) {
                answer.check(
                        policy.compare(readAfter(intrude, answer.a()), readAfter(intrude, answer.b())),
                        "while another thread calls the policy");
            }
            intrusions.forEach(CompletableFuture::join);
        } finally {
            other.shutdownNow();
        }
    }

    /**
     * Each set takes up to 40% of the hard window, has deadlines as long as its periods, and is released all at once. A
     * policy that is meant to hold urgent streams back overrides this.
     */
    @Test
    public void lightSetsAreAdmitted() {
        for (int seed = 0; seed < LIGHT_SETS; seed++) {
            Verdict<?> verdict =
                    PeriodicAnalysis.verify(lightSet(new Random(seed)), policy(), Sample.CYCLE_NS, WINDOW_NS);

            assertTrue(verdict.fits(), () -> "a light set is refused: " + verdict.reason());
        }
    }

    /** A few fast streams among so many slow ones that the order matters. */
    private static Backlog lightSet(Random random) {
        Backlog set = Backlog.empty(0);
        for (int slot = 0; set.loadNs() < LIGHT_LOAD * WINDOW_NS - frameNs(8) / 10.0; slot++) {
            int period = slot < 2 ? 1 + slot : 10 << random.nextInt(4);
            set = set.with(
                    new PeriodicStream(
                            slot, "period-" + period + "/" + slot, frameNs(random.nextInt(9)), period, period, 0),
                    0);
        }
        return set;
    }

    /** Small values make ties, and the largest make arithmetic overflow. */
    private List<Instance> samples() {
        Random random = new Random(1);
        List<String> subjects = subjects();
        List<Instance> samples = new ArrayList<>();
        for (int i = 0; i < SAMPLES; i++) {
            int period = 1 + random.nextInt(i % 8 == 0 ? 8_640_000 : 8);
            int deadline = 1 + random.nextInt(period);
            samples.add(instance(
                    subjects.get(random.nextInt(subjects.size())),
                    period,
                    deadline,
                    1 + random.nextInt(deadline),
                    frameNs(random.nextInt(9))));
        }
        return samples;
    }

    private List<Answer> shuffledAnswers() {
        List<Instance> samples = samples();
        List<Answer> answers = new ArrayList<>();
        for (Instance a : samples) {
            for (Instance b : samples) {
                answers.add(new Answer(a, b, Integer.signum(policy().compare(a, b))));
            }
        }
        Collections.shuffle(answers, new Random(2));
        return answers;
    }

    private static Instance readAfter(Runnable action, Instance instance) {
        return new View(() -> {
            action.run();
            return instance;
        });
    }

    /** At 500 kbit/s. */
    private static long frameNs(int bytes) {
        return 160_000 + 20_000L * bytes;
    }
}
