package dev.cantus.itests;

import static dev.cantus.itests.support.Await.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.cli.home.Installation;
import dev.cantus.itests.fixtures.Pulse;
import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.TestBundle;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The features run in a real Karaf, with no configuration but their own. */
@Tag("karaf")
class KarafIT {
    @Test
    void theDefaultBusAdmitsAStream(@TempDir Path folder) throws IOException {
        try (Distribution karaf =
                Distribution.unpack(Path.of("target/karaf/apache-karaf.tar.gz").toAbsolutePath(), folder)) {
            Path home = Files.move(karaf.root(), folder.resolve("karaf"));
            offerBundles(home);
            Files.writeString(
                    home.resolve("etc/org.ops4j.pax.url.mvn.cfg"),
                    "\norg.ops4j.pax.url.mvn.repositories =\norg.ops4j.pax.url.mvn.localRepository = "
                            + System.getProperty("build.repository") + "\n",
                    StandardOpenOption.APPEND);
            // With these alone it listens nowhere.
            Files.writeString(
                    home.resolve("etc/org.apache.karaf.features.cfg"),
                    """

    featuresRepositories = mvn:org.apache.karaf.features/framework/%1$s/xml/features, mvn:org.apache.karaf.features/standard/%1$s/xml/features, %2$s
    featuresBoot = (framework, feature, shell, log, jaas, config), cantus-core, cantus-shell
    """.formatted(
                                    Installation.names(home.resolve("system/org/apache/karaf/features/standard"))
                                            .get(0),
                                    Path.of("../features/karaf/target/cantus-features.xml")
                                            .toAbsolutePath()
                                            .normalize()
                                            .toUri()),
                    StandardOpenOption.APPEND);

            TestBundle.of("pulse", Pulse.class).writeTo(home.resolve("deploy/pulse.jar"));

            karaf.launch(
                    Path.of("env"), "KARAF_EXEC=exec", home.resolve("bin/karaf").toString(), "server");

            Path log = home.resolve("data/log/karaf.log");
            await("the stream")
                    .ignoreExceptions()
                    .untilAsserted(() -> assertThat(log).content().contains("pulse from node 0 is admitted"));
            assertThat(log).content().doesNotContain("| ERROR |");
            assertThat(home.resolve("etc/dev.cantus.master-can0.cfg")).exists();
        }
    }

    /** Puts today's jars in Karaf's own repository, which it prefers to Maven's. */
    private static void offerBundles(Path home) throws IOException {
        String version = System.getProperty("cantus.version");
        for (Path jar : Installation.current().bundles(List.of("core", "shell"))) {
            String name = jar.getFileName().toString();
            if (name.startsWith("cantus-")) {
                Path folder = home.resolve("system/dev/cantus/" + name.replace("-" + version + ".jar", "/" + version));
                Files.copy(jar, Files.createDirectories(folder).resolve(name));
            }
        }
    }
}
