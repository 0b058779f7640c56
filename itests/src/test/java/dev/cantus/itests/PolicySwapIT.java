package dev.cantus.itests;

import static dev.cantus.itests.support.Await.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.api.EventChannels;
import dev.cantus.api.Fault;
import dev.cantus.api.Periodic;
import dev.cantus.can.CanTransport;
import dev.cantus.itests.fixtures.MoodyPolicy;
import dev.cantus.itests.support.Bus;
import dev.cantus.itests.support.Container;
import dev.cantus.itests.support.Launch.Outcome;
import dev.cantus.itests.support.Operator;
import dev.cantus.itests.support.TestBundle;
import dev.cantus.itests.support.TriggerTap;
import dev.cantus.protocol.trigger.Trigger;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.osgi.framework.Bundle;
import org.osgi.framework.wiring.BundleWiring;

/**
 * Policies come, go and go wrong under traffic that fills every hard window, so that their order always matters. After
 * each test, no cycle and no event may be missing.
 */
class PolicySwapIT {
    /** Long enough that a loaded host keeps its budget. */
    private static final Duration CYCLE = Duration.ofMillis(400);

    private static final String MASTER = "dev.cantus.master~test";
    private static final byte[] MOODY =
            TestBundle.of("moody", MoodyPolicy.class).bytes();

    @RegisterExtension
    static final Container osgi = Container.with("core", "shell").sharing("dev.cantus.api", "dev.cantus.can");

    private static final List<Fault> faults = new CopyOnWriteArrayList<>();
    private static final AtomicInteger events = new AtomicInteger();
    private static Operator operator;
    private static TriggerTap tap;

    private int firstCycle;
    private Bundle moody;
    private int logStart;

    @BeforeAll
    static void fillTheBus() throws Exception {
        operator = new Operator(osgi.home());
        Bus.startTransport(osgi);
        configure("edf");
        operator.awaitPolicy("edf");
        Map<String, Periodic> streams = Map.of(
                "urgent", Periodic.every(CYCLE.multipliedBy(2)).deadline(CYCLE),
                "slow-1", Periodic.every(CYCLE.multipliedBy(4)),
                "slow-2", Periodic.every(CYCLE.multipliedBy(4)));
        Set<String> heard = ConcurrentHashMap.newKeySet();
        streams.forEach((subject, terms) -> {
            var channel = osgi.service(EventChannels.class).hardRealTime(subject);
            channel.announce(terms.phase(Duration.ZERO).freshFor(Duration.ofHours(1)), faults::add)
                    .publish(new byte[8]);
            channel.subscribe(
                    event -> {
                        heard.add(subject);
                        events.incrementAndGet();
                    },
                    faults::add);
        });
        await("every stream").until(() -> heard.equals(streams.keySet()));
        tap = new TriggerTap(osgi.service(CanTransport.class), CYCLE);
        tap.afterMore(1);
    }

    @AfterAll
    static void closeTheTap() {
        tap.close();
    }

    @BeforeEach
    void offerThePolicy() throws Exception {
        operator.must("policy use edf");
        moody = osgi.context().installBundle("moody", new ByteArrayInputStream(MOODY));
        moody.start();
        logStart = operator.log().length();
        watchFromNow();
    }

    @AfterEach
    void nothingWasMissed() throws Exception {
        try {
            assertNothingMissed();
        } finally {
            System.clearProperty(MoodyPolicy.FLAW);
            if (moody.getState() != Bundle.UNINSTALLED) {
                moody.uninstall();
            }
        }
    }

    @Test
    void twoHundredUpdatesOfTheActivePolicyLeaveNothingBehind() throws Exception {
        operator.must("policy use moody");
        List<Thread> before = threads();
        List<WeakReference<ClassLoader>> loaders = new ArrayList<>();

        for (int update = 1; update <= 200; update++) {
            loaders.add(new WeakReference<>(moody.adapt(BundleWiring.class).getClassLoader()));
            moody.update(new ByteArrayInputStream(MOODY));
            operator.awaitPolicy("moody");
        }

        assertThat(newLog().lines().filter(line -> line.endsWith("The policy is now moody")))
                .hasSize(201);
        assertNothingMissed();
        await("no new thread").untilAsserted(() -> assertThat(threads()).isSubsetOf(before));
        await("the old class loaders to be collected").pollInterval(CYCLE).untilAsserted(() -> {
            System.gc();
            assertThat(loaders).filteredOn(loader -> loader.get() != null).isEmpty();
        });
        // The collections that this test forces stop the bus thread too, perhaps for longer than its budget.
        tap.afterMore(2);
        watchFromNow();
    }

    @ParameterizedTest
    @CsvSource({
        "throws, it threw java.lang.IllegalStateException: on purpose",
        "hangs, it hung",
        "ignores-interrupts, it hung",
        "inconsistent, inconsistently",
        "starves, urgent would be late"
    })
    void aPolicyThatIsBadFromTheStartIsRefused(String flaw, String reason) throws IOException {
        byte[] stored = store();
        System.setProperty(MoodyPolicy.FLAW, flaw);

        Outcome outcome = operator.run("policy use moody");

        assertThat(outcome.status()).isEqualTo(1);
        assertThat(outcome.err()).contains("the policy moody is refused", reason);
        assertUnchanged(stored);
    }

    @ParameterizedTest
    @CsvSource({
        "throws, it threw java.lang.IllegalStateException: on purpose",
        "hangs, it hung",
        "ignores-interrupts, it hung",
        "inconsistent, inconsistently",
        "starves, no longer orders the streams as it did"
    })
    void aPolicyThatTurnsBadIsSetAside(String flaw, String reason) throws IOException {
        operator.must("policy use moody");

        System.setProperty(MoodyPolicy.FLAW, flaw);

        awaitSetAside(reason);
        await("only a thread that ignores its interrupt to be left")
                .untilAsserted(() -> assertThat(threads())
                        .filteredOn(thread -> thread.getName().equals("cantus-policy-can0"))
                        .hasSizeLessThanOrEqualTo(flaw.equals("ignores-interrupts") ? 2 : 1));
    }

    @Test
    void aPolicyThatIsUninstalledIsSetAsideAndCannotBeChosen() throws Exception {
        operator.must("policy use moody");

        moody.uninstall();

        awaitSetAside("its bundle has gone");
        assertThat(operator.run("policy use moody").err()).contains("no bundle offers it");
    }

    @Test
    void aDryRunOnlyAsks() throws IOException {
        byte[] stored = store();

        assertThat(operator.must("policy use moody --dry-run")).contains("nothing has changed");
        System.setProperty(MoodyPolicy.FLAW, "starves");
        assertThat(operator.run("policy use moody --dry-run").err()).contains("urgent would be late");

        assertUnchanged(stored);
    }

    @Test
    void theConfigurationSwitchesPolicyIfThatIsAdmitted() throws IOException {
        configure("rm");
        operator.awaitPolicy("rm");

        System.setProperty(MoodyPolicy.FLAW, "starves");
        configure("moody");
        operator.awaitOutput("status", "is refused", "urgent would be late");
        operator.awaitPolicy("rm");

        configure("edf");
        operator.awaitPolicy("edf");
        await("the note to go")
                .untilAsserted(() -> assertThat(operator.must("status")).doesNotContain("refused"));
    }

    /** The hard window holds one frame. */
    private static void configure(String policy) throws IOException {
        osgi.configure(
                MASTER,
                Map.of(
                        "cycle",
                        CYCLE.toMillis() + "ms",
                        "host-latency",
                        "95ms",
                        "hard-window",
                        "400us",
                        "plan-length",
                        "1",
                        "policy",
                        policy));
    }

    private void watchFromNow() {
        faults.clear();
        firstCycle = tap.afterMore(0).size() - 1;
    }

    private void assertNothingMissed() {
        int eventsBefore = events.get();
        List<TriggerTap.Cycle> cycles =
                tap.afterMore(3).stream().skip(firstCycle).toList();
        await("more events").until(() -> events.get() > eventsBefore);
        for (int i = 0; i < cycles.size(); i++) {
            assertThat(cycles.get(i).number())
                    .as("in %s", cycles)
                    .isEqualTo((cycles.get(0).number() + i) % Trigger.CYCLE_MODULUS);
            assertThat(cycles.get(i).slots()).as("in %s", cycles).hasSize(1);
        }
        assertThat(faults).isEmpty();
    }

    private void awaitSetAside(String reason) throws IOException {
        operator.awaitOutput("status", "the policy moody was set aside", reason);
        operator.awaitPolicy("fallback");
        assertThat(newLog()).contains("moody was set aside", reason);
    }

    private static void assertUnchanged(byte[] stored) throws IOException {
        assertThat(operator.must("policy list")).contains("* edf").doesNotContain("Note");
        assertThat(store()).isEqualTo(stored);
    }

    private String newLog() throws IOException {
        return operator.log().substring(logStart);
    }

    private static byte[] store() throws IOException {
        return Files.readAllBytes(osgi.home().data().resolve("state/master-can0"));
    }

    /** Leaves out the pools for handlers, commands and waiting, which grow and shrink with their load. */
    private static List<Thread> threads() {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> !thread.getName().matches("(cantus-handler|cantus-ctl|awaitility|ForkJoinPool).*"))
                .toList();
    }
}
