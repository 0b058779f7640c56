package dev.cantus.itests;

import static dev.cantus.itests.support.Await.PATIENCE;
import static dev.cantus.itests.support.Await.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.itests.fixtures.TidyTalker;
import dev.cantus.itests.support.Bus;
import dev.cantus.itests.support.Container;
import dev.cantus.itests.support.Operator;
import dev.cantus.itests.support.TestBundle;
import dev.cantus.master.runtime.StoredRoster;
import dev.cantus.protocol.Roster;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.osgi.framework.Bundle;
import org.osgi.framework.FrameworkEvent;
import org.osgi.framework.wiring.FrameworkWiring;

/** Cantus's own bundles are updated under a running application. */
class BundleUpdateIT {
    @RegisterExtension
    static final Container osgi = Container.with("core", "shell");

    private static Operator operator;

    @BeforeAll
    static void startAnApplication() throws Exception {
        operator = new Operator(osgi.home());
        Bus.start(osgi);
        osgi.install(TestBundle.of("tidy", TidyTalker.class));
        operator.awaitOutput("channels", "beat ", "alarm ", "chat ");
        operator.must("stream add added --period 200ms");
        operator.must("stream change beat --period 100ms");
        operator.must("policy use rm");
    }

    @ParameterizedTest
    @ValueSource(strings = {"transport.virtual", "node", "channels", "master", "management"})
    void applicationsComeBackAndFindTheirReservations(String name) throws Exception {
        Bundle bundle = osgi.bundle("dev.cantus." + name);
        Roster before = StoredRoster.of(osgi.home());

        bundle.update();
        awaitTraffic();
        refresh(bundle);
        awaitTraffic();

        operator.awaitPolicy("rm");
        await("every publisher")
                .untilAsserted(
                        () -> assertThat(operator.streams("sent")).hasSize(4).doesNotContainValue("null"));
        assertThat(operator.log()).doesNotContain("withdrawn", "ERROR");
        assertThat(StoredRoster.of(osgi.home())).isEqualTo(before);
    }

    private static void refresh(Bundle bundle) {
        var done = new CompletableFuture<FrameworkEvent>();
        osgi.context().getBundle().adapt(FrameworkWiring.class).refreshBundles(List.of(bundle), done::complete);
        assertThat(done).succeedsWithin(PATIENCE);
    }

    private static void awaitTraffic() {
        Supplier<?> heard = osgi.service(Supplier.class, "(fixture=tidy)");
        int before = (Integer) heard.get();
        await("events").until(() -> (Integer) heard.get() >= before + 3);
    }
}
