package dev.cantus.cli.gateway;

import dev.cantus.cli.bundles.LifecycleCalls;
import dev.cantus.cli.bundles.Services;
import dev.cantus.cli.configuration.ConfigurationLoader;
import dev.cantus.cli.configuration.CurrentGatewayConf;
import dev.cantus.cli.configuration.LastGoodFiles;
import dev.cantus.cli.configuration.Takers;
import dev.cantus.cli.deploy.Deployer;
import dev.cantus.cli.deploy.TrustStore;
import dev.cantus.cli.home.FolderPoller;
import dev.cantus.cli.home.FolderWatch;
import dev.cantus.cli.home.GatewayConf;
import dev.cantus.cli.home.GatewayException;
import dev.cantus.cli.home.Home;
import dev.cantus.cli.home.Installation;
import dev.cantus.cli.watchdog.RunRecord;
import dev.cantus.cli.watchdog.Watchdog;
import dev.cantus.supervision.Deployments;
import dev.cantus.supervision.Problem;
import dev.cantus.supervision.ProblemSource;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** All that the launcher does for a running framework: it deploys, configures and watches. */
final class Supervisor {
    private static final Logger LOG = LoggerFactory.getLogger(Supervisor.class);

    private final Home home;
    private final Installation installation;
    private final Path state;
    private final LastGoodFiles lastGood;
    private final CurrentGatewayConf conf;
    private final @Nullable List<String> fixedFeatures;
    private final List<FolderPoller> pollers = new CopyOnWriteArrayList<>();
    private volatile @Nullable Deployer deployer;
    private volatile @Nullable Watchdog watchdog;
    private volatile @Nullable RunRecord record;
    private volatile List<Problem> trustProblems = List.of();

    /** With no fixed features, it follows those of {@code gateway.conf}. */
    Supervisor(Home home, Installation installation, Path state, @Nullable List<String> fixedFeatures)
            throws IOException {
        this.home = home;
        this.installation = installation;
        this.state = state;
        this.fixedFeatures = fixedFeatures;
        this.lastGood = new LastGoodFiles(state);
        this.conf = new CurrentGatewayConf(home, installation, lastGood);
    }

    void start(BundleContext context, LifecycleCalls calls, Predicate<String> ignoredConfiguration)
            throws IOException, BundleException, InterruptedException {
        var services = new Services(context);
        var trust = new TrustStore(home, conf);
        var bundles = new Deployer(context, calls, state, trust, conf);
        deployer = bundles;
        bundles.startFoundation(shipped());
        var run = new RunRecord(state);
        record = run;
        var dog = new Watchdog(services, run);
        watchdog = dog;
        context.registerService(Deployments.class, bundles, null);

        var etc = new FolderWatch(home.etc(), ignoredConfiguration.negate());
        var loader = new ConfigurationLoader(services, new Takers(services, installation), lastGood);
        loader.start(etc.poll().written());
        conf.reload();
        reviewTrust(trust);
        var deploy = new FolderWatch(home.deploy(), FolderWatch.endingIn(".jar"));
        pollers.add(new FolderPoller("cantus-deploy", deploy, bundles::follow));
        pollers.add(new FolderPoller("cantus-etc", etc, changes -> {
            if (!changes.isEmpty()) {
                followGatewayConf(changes, bundles);
                reviewTrust(trust);
            }
            loader.apply(changes);
            loader.review();
        }));
        Stream.of(
                        bundles.problemSources(),
                        pollers,
                        List.<ProblemSource>of(calls, dog, conf, lastGood, loader, () -> trustProblems))
                .flatMap(List::stream)
                .forEach(source -> context.registerService(ProblemSource.class, source, null));

        bundles.start(deploy.poll().written(), run.lastRun());
        loader.review();
        pollers.forEach(FolderPoller::start);
        LOG.info("Running in {}", home);
        dog.ready();
    }

    /** From a shutdown hook: returns only on a signal. */
    void exitIfBundleDid() {
        Optional.ofNullable(watchdog).ifPresent(Watchdog::exitIfBundleDid);
    }

    /** From here on, an end is no death, however the bundles behave. */
    void stop() throws IOException, InterruptedException {
        Optional.ofNullable(watchdog).ifPresent(Watchdog::close);
        if (record != null) {
            record.stopped();
        }
        for (FolderPoller poller : pollers) {
            poller.stop();
        }
        if (deployer != null) {
            deployer.close();
        }
        lastGood.finish();
    }

    private void followGatewayConf(FolderWatch.Changes changes, Deployer bundles) {
        if (Stream.concat(changes.written().stream(), changes.removed().stream())
                .anyMatch(file -> file.endsWith(GatewayConf.NAME))) {
            conf.reload();
            try {
                bundles.ship(shipped());
            } catch (IOException | GatewayException e) {
                LOG.error("The features stay as they are: {}", GatewayException.explain(e));
            }
        }
    }

    private void reviewTrust(TrustStore trust) {
        List<Problem> now = trust
                .defect()
                .map(why -> Problem.warning(why, "mend it; until then no jar is installed")
                        .about("etc/" + GatewayConf.NAME))
                .stream()
                .toList();
        now.stream()
                .filter(problem -> !trustProblems.contains(problem))
                .forEach(problem -> LOG.error("{}: {}", problem.source(), problem.text()));
        trustProblems = now;
    }

    private List<Path> shipped() throws IOException {
        return installation.bundles(
                fixedFeatures != null ? fixedFeatures : conf.get().features());
    }
}
