package dev.cantus.itests;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.cli.gateway.Gateway;
import dev.cantus.cli.home.Home;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.service.cm.Configuration;
import org.osgi.service.cm.ConfigurationAdmin;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** The launcher as a subcommand uses it: in the caller's JVM. */
class GatewayIT {
    private final Home home;

    GatewayIT(@TempDir Path folder) {
        home = new Home(folder);
    }

    @Test
    void ignoredFilesDoNotReachConfigAdmin() throws Exception {
        Files.writeString(Files.createDirectories(home.etc()).resolve("kept.cfg"), "test = yes");
        Files.writeString(home.etc().resolve("left~out.cfg"), "test = yes");

        try (Gateway gateway = Gateway.in(home)
                .features("core")
                .ignoringConfiguration(Pattern.compile("left.*"))
                .start()) {
            BundleContext context = gateway.context();
            ConfigurationAdmin admin = context.getService(context.getServiceReference(ConfigurationAdmin.class));

            assertThat(admin.listConfigurations("(test=yes)"))
                    .extracting(Configuration::getPid)
                    .containsExactly("kept");
        }
    }

    @Test
    void aStopActionRunsOnceWhileTheFrameworkIsUp() throws Exception {
        List<Integer> states = new ArrayList<>();
        try (Gateway gateway = Gateway.in(home).features("core").start()) {
            gateway.beforeStop(() -> states.add(gateway.context().getBundle().getState()));
            assertThat(gateway.awaitStop(Duration.ZERO)).isFalse();

            gateway.close();

            assertThat(gateway.awaitStop(Duration.ZERO)).isTrue();
        }
        assertThat(states).containsExactly(Bundle.ACTIVE);
    }

    @Test
    void theExamplesHaveTheirOwnLevelOnStandardError() {
        PrintStream stderr = System.err;
        var captured = new ByteArrayOutputStream();
        System.setErr(new PrintStream(captured, true, UTF_8));
        Gateway.Builder quiet =
                Gateway.in(home).features("core").stderrLevel(Level.WARN).examplesStderrLevel(Level.INFO);
        try (Gateway unused = quiet.start()) {
            LoggerFactory.getLogger("dev.cantus.node.Node").info("routine");
            LoggerFactory.getLogger("dev.cantus.node.Node").warn("trouble");
            LoggerFactory.getLogger("dev.cantus.example.Sensor").info("reading");
        } finally {
            System.setErr(stderr);
        }

        assertThat(captured.toString(UTF_8)).contains("trouble", "reading").doesNotContain("routine");
        assertThat(home.data().resolve("log/cantus.log")).content().contains("routine", "trouble", "reading");
    }
}
