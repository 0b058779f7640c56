package dev.cantus.itests.field;

import static dev.cantus.itests.field.Site.APP;
import static dev.cantus.itests.field.Site.controller;
import static dev.cantus.itests.support.Await.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.cli.gateway.Gateway;
import dev.cantus.cli.home.Home;
import dev.cantus.supervision.Deployments;
import java.io.ByteArrayInputStream;
import java.lang.ref.WeakReference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.osgi.framework.BundleContext;
import org.osgi.framework.wiring.BundleWiring;
import org.slf4j.event.Level;

/** The gateway runs in this JVM, so that the test can hold on to each version's class loader. */
class ClassLoaderLeakIT {
    @Test
    void aThousandUpdatesOfAnApplicationWithAThreadLocalLeaveNoClassLoader(@TempDir Path folder) throws Exception {
        Home home = new Home(folder);
        // With no master, an update need not wait for an admission. The application's handler runs all the same.
        Files.writeString(
                Files.createDirectories(home.etc()).resolve("gateway.conf"),
                "format = 1\nfeatures = core\ntrial-time = 0ms");
        List<byte[]> versions =
                List.of(controller(1, "none").bytes(), controller(2, "none").bytes());
        List<WeakReference<ClassLoader>> loaders = new ArrayList<>();

        try (Gateway gateway = Gateway.in(home)
                .ignoringConfiguration(Pattern.compile(".*master.*"))
                .stderrLevel(Level.WARN)
                .start()) {
            BundleContext context = gateway.context();
            Deployments deployments = context.getService(context.getServiceReference(Deployments.class));
            for (int update = 0; update <= 1000; update++) {
                assertThat(deployments
                                .deploy(new ByteArrayInputStream(versions.get(update % 2)))
                                .problem())
                        .isEqualTo("it waits for the bus to run");
                loaders.add(new WeakReference<>(loaderOfApp(context)));
            }

            await("the old class loaders to be collected")
                    .pollInterval(Duration.ofMillis(300))
                    .untilAsserted(() -> {
                        System.gc();
                        assertThat(loaders.stream().filter(loader -> loader.get() != null))
                                .containsExactly(loaders.get(1000));
                    });
        }
    }

    private static ClassLoader loaderOfApp(BundleContext context) {
        return Stream.of(context.getBundles())
                .filter(bundle -> APP.equals(bundle.getSymbolicName()))
                .findFirst()
                .orElseThrow()
                .adapt(BundleWiring.class)
                .getClassLoader();
    }
}
