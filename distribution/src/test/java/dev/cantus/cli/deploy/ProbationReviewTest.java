package dev.cantus.cli.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.cli.watchdog.LastRun;
import dev.cantus.supervision.BundleState;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProbationReviewTest {
    private static final LastRun KILLED = new LastRun(LastRun.End.KILLED, "it was killed");
    private static final LastRun FAILED = new LastRun(LastRun.End.FAILED, "its heap is full");

    @TempDir
    Path state;

    @Test
    void onlyTheLatestUpdateIsTakenBack() {
        update("older", 1);
        update("older", 2);
        update("latest", 1);
        update("latest", 2);

        restart(KILLED, 2);
        assertThat(versionOf("latest")).isEqualTo("2");
        restart(KILLED, 1);

        assertThat(versionOf("latest")).isEqualTo("1");
        assertThat(versionOf("older")).isEqualTo("2");
    }

    @Test
    void powerCutsBlameNothing() {
        update("app", 1);
        update("app", 2);

        restart(new LastRun(LastRun.End.POWER_CUT, ""), 10);

        assertThat(versionOf("app")).isEqualTo("2");
    }

    @Test
    void aFirstVersionIsLeftOutOnlyForFailuresThatTheGatewayHasSeen() {
        update("app", 1);

        restart(KILLED, 10);
        assertThat(versionOf("app")).isEqualTo("1");
        restart(FAILED, 3);

        assertThat(store().get("app").current()).isNull();
        assertThat(store().get("app").rejection()).contains("its heap is full");
    }

    @ParameterizedTest
    @CsvSource({"59, 1", "60, 2"})
    void anHourOfRunningClearsAnUpdate(int minutes, String version) {
        update("app", 1);
        update("app", 2);
        ProbationReview review = review();
        review.review(0, name -> false);
        review.review(Duration.ofMinutes(minutes).toNanos(), name -> false);

        restart(FAILED, 3);

        assertThat(versionOf("app")).isEqualTo(version);
    }

    private void update(String name, int version) {
        DeploymentStore store = store();
        var jar = new StoredJar(name + version, "" + version);
        store.commit(() -> store.change(
                name,
                known -> known.offering(new Deployment.Offer(name + ".jar", jar))
                        .updatedTo(jar, true, new Deployment.Probation(store.nextUpdate(), false, 0))));
    }

    private void restart(LastRun end, int times) {
        for (int i = 0; i < times; i++) {
            review().atStart(end);
        }
    }

    private ProbationReview review() {
        return new ProbationReview(store(), name -> BundleState.RUNNING, name -> false);
    }

    /** Each is read from the disk anew. */
    private DeploymentStore store() {
        return new DeploymentStore(state, new JarStore(state.resolve("bundles")));
    }

    private String versionOf(String name) {
        return store().get(name).current().version();
    }
}
