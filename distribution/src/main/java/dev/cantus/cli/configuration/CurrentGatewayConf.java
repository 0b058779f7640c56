package dev.cantus.cli.configuration;

import dev.cantus.cli.home.GatewayConf;
import dev.cantus.cli.home.GatewayException;
import dev.cantus.cli.home.Home;
import dev.cantus.cli.home.Installation;
import dev.cantus.cli.home.SettingsFile;
import dev.cantus.supervision.Problem;
import dev.cantus.supervision.ProblemSource;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The settings of {@code etc/gateway.conf} that are in force: the file's, or else its last good ones. */
public final class CurrentGatewayConf implements Supplier<GatewayConf>, ProblemSource {
    private static final Logger LOG = LoggerFactory.getLogger(CurrentGatewayConf.class);

    private final Home home;
    private final Installation installation;
    private final LastGoodFiles lastGood;
    private volatile GatewayConf conf;
    private volatile List<Problem> problems = List.of();

    /** Throws a {@link GatewayException} if the file is bad, and has never been good. */
    public CurrentGatewayConf(Home home, Installation installation, LastGoodFiles lastGood) throws IOException {
        this.home = home;
        this.installation = installation;
        this.lastGood = lastGood;
        this.conf = read();
    }

    /** Reads the file again, and logs what is wrong with it. */
    public void reload() {
        try {
            conf = read();
        } catch (IOException | GatewayException e) {
            refuse(e);
        }
        problems.forEach(problem ->
                LOG.error("Ignored {}; the features stay as they are: {}", GatewayConf.NAME, problem.cause()));
    }

    @Override
    public GatewayConf get() {
        return conf;
    }

    @Override
    public List<Problem> problems() {
        return problems;
    }

    private GatewayConf read() throws IOException {
        Path file = home.essential(GatewayConf.NAME, installation);
        try {
            SettingsFile settings = SettingsFile.read(file);
            GatewayConf read = GatewayConf.of(settings, installation.features());
            lastGood.keep(file, settings);
            problems = List.of();
            return read;
        } catch (IOException | GatewayException e) {
            Optional<SettingsFile> good = lastGood.find(file);
            if (good.isEmpty()) {
                throw e;
            }
            refuse(e);
            return GatewayConf.of(good.get(), installation.features());
        }
    }

    private void refuse(Exception why) {
        problems = List.of(
                Problem.warning(GatewayException.explain(why), "mend the file; its last good settings stay until then")
                        .about("etc/" + GatewayConf.NAME));
    }
}
