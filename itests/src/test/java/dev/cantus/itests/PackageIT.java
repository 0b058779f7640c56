package dev.cantus.itests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Launch;
import dev.cantus.itests.support.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Installs the Debian package on this very machine, and purges it again. */
class PackageIT {
    private static final String DEB = System.getProperty("cantus.deb");
    private static final String UNIT = "/lib/systemd/system/cantus.service";

    private Distribution shell;

    @Test
    void theGatewayRunsAsItsOwnUserAndAnUpgradeKeepsItsHome(@TempDir Path folder) throws IOException {
        assumeTrue(
                System.getenv("CANTUS_TEST_INSTALL") != null,
                "it changes this machine; set CANTUS_TEST_INSTALL=1, as root or with sudo");
        assumeTrue(
                Stream.of("/var/lib/cantus", "/etc/cantus", UNIT).map(Path::of).noneMatch(Files::exists),
                "Cantus is installed here, and the test would purge it");
        try (Distribution cantus = Distribution.unpackIn(folder)) {
            shell = cantus;
            try {
                asRoot("dpkg -i '" + DEB + "'");
                asRoot(Tools.need("systemd-analyze") + " verify " + UNIT);
                assertThat(asRoot("cat " + UNIT)).contains("User=cantus", "LimitRTPRIO=");
                asRoot(
                        "echo 'name = installed' > /etc/cantus/dev.cantus.node.cfg && touch /var/lib/cantus/deploy/kept");

                Launch gateway = startAsTheUnitDoes();
                assertThat(asRoot("stat -c %U /var/lib/cantus/data/ctl.sock /var/log/cantus/cantus.log"))
                        .isEqualTo("cantus\ncantus\n");
                asRoot("cantus ctl stream add oven/heat --period 100ms --bytes 2 && cantus ctl stop 0");
                gateway.awaitExit();

                asRoot("dpkg -i '" + DEB + "'");

                gateway = startAsTheUnitDoes();
                assertThat(asRoot("ls /var/lib/cantus/deploy && cantus ctl channels && cantus ctl stop 0"))
                        .contains("kept", "oven/heat", "installed");
                gateway.awaitExit();
            } finally {
                asRoot("cantus ctl stop 0; dpkg --purge cantus && deluser --quiet --system cantus");
            }
        }
        assertThat(Path.of("/var/lib/cantus")).doesNotExist();
    }

    private Launch startAsTheUnitDoes() throws IOException {
        return launchAsRoot("runuser -u cantus -- $(sed -n 's/^ExecStart=//p' " + UNIT + ")")
                .awaitErr("Running in /var/lib/cantus");
    }

    private String asRoot(String script) throws IOException {
        Launch.Outcome outcome = launchAsRoot(script).awaitExit();
        assertThat(outcome.status()).as("%s: %s", script, outcome).isZero();
        return outcome.out();
    }

    private Launch launchAsRoot(String script) throws IOException {
        String whole = "cd /; PATH=$PATH:/usr/sbin:/sbin; " + script;
        return System.getProperty("user.name").equals("root")
                ? shell.launch(Path.of("sh"), "-c", whole)
                : shell.launch(Tools.need("sudo"), "-n", "sh", "-c", whole);
    }
}
