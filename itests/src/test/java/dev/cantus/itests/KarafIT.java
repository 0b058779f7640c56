package dev.cantus.itests;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.cli.home.Installation;
import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Launch.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The features run in a real Karaf, with no configuration but their own. */
@Tag("karaf")
class KarafIT {
    @Test
    void theDefaultBusAdmitsAStream(@TempDir Path folder) throws IOException {
        try (Distribution karaf = Distribution.unpack(
                Path.of("target/karaf/apache-karaf-minimal.tar.gz").toAbsolutePath(), folder)) {
            Path home = Files.move(karaf.root(), folder.resolve("karaf"));
            offerBundles(home);
            Files.writeString(
                    home.resolve("etc/org.ops4j.pax.url.mvn.cfg"),
                    "\norg.ops4j.pax.url.mvn.repositories =\norg.ops4j.pax.url.mvn.localRepository = "
                            + System.getProperty("build.repository") + "\n",
                    StandardOpenOption.APPEND);
            Files.writeString(
                    home.resolve("etc/org.apache.karaf.shell.cfg"),
                    "\nsshHost = 127.0.0.1\nstartRemoteShell = false\n",
                    StandardOpenOption.APPEND);

            Outcome shell = karaf.launch(home.resolve("bin/karaf"), "local")
                    .input("""
                    feature:repo-add %s
                    feature:install cantus-core cantus-shell
                    shell:sleep 5000
                    cantus:stream add oven/heat --period 100ms --bytes 2
                    cantus:channels
                    cantus:status
                    shell:logout
                    """.formatted(Path.of("../features/karaf/target/cantus-features.xml")
                            .toAbsolutePath()
                            .normalize()
                            .toUri()))
                    .awaitExit(Duration.ofMinutes(3));

            assertThat(shell.out())
                    .as("%s", shell)
                    .containsPattern("state +running")
                    .containsPattern("oven/heat +hrt");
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
