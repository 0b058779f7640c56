package dev.cantus.cli.gateway;

import dev.cantus.cli.bundles.BundleInstaller;
import dev.cantus.cli.bundles.BundleJar;
import dev.cantus.cli.bundles.Causes;
import dev.cantus.cli.bundles.LifecycleCalls;
import dev.cantus.cli.bundles.Services;
import dev.cantus.cli.bundles.StartOrder;
import dev.cantus.cli.configuration.ConfigurationLoader;
import dev.cantus.cli.configuration.CurrentGatewayConf;
import dev.cantus.cli.configuration.LastGoodFiles;
import dev.cantus.cli.configuration.Takers;
import dev.cantus.cli.deploy.Deployer;
import dev.cantus.cli.deploy.TrustStore;
import dev.cantus.cli.home.FolderWatch;
import dev.cantus.cli.home.Folders;
import dev.cantus.cli.home.GatewayConf;
import dev.cantus.cli.home.GatewayException;
import dev.cantus.cli.home.Home;
import dev.cantus.cli.home.Installation;
import dev.cantus.supervision.ConfigurationOutcome;
import dev.cantus.supervision.Problem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.launch.Framework;
import org.slf4j.event.Level;

/**
 * Finds what is wrong with the files of a home, and changes none. Cantus's own components read their configuration in a
 * framework of this check's own, where they start nothing. Deployed jars are resolved there, but none of their code runs.
 */
public record HomeCheck(Home home, Installation installation) {
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    public List<Problem> run() throws IOException, InterruptedException {
        if (!Files.isDirectory(home.etc())) {
            throw new GatewayException(home + " is no gateway's home: it has no etc/");
        }
        Home scratch = new Home(Files.createTempDirectory("cantus-check"));
        try {
            return check(scratch);
        } catch (BundleException e) {
            throw new GatewayException("cannot check " + home, e);
        } finally {
            Folders.delete(scratch.root());
        }
    }

    private List<Problem> check(Home scratch) throws IOException, BundleException, InterruptedException {
        var lastGood = new LastGoodFiles(scratch.state());
        CurrentGatewayConf conf;
        try {
            FrameworkSettings.frameworkProperties(home, installation);
            conf = new CurrentGatewayConf(home, installation, lastGood);
        } catch (GatewayException e) {
            return List.of(Problem.down(String.valueOf(e.getMessage()), "mend the file, and check again"));
        }
        Framework felix = newFramework(scratch);
        try {
            felix.start();
            return check(felix.getBundleContext(), conf, lastGood, scratch);
        } finally {
            felix.stop();
            felix.waitForStop(PATIENCE.toMillis());
        }
    }

    private List<Problem> check(BundleContext context, CurrentGatewayConf conf, LastGoodFiles lastGood, Home scratch)
            throws IOException, BundleException, InterruptedException {
        var services = new Services(context);
        var installer = new BundleInstaller(context, new LifecycleCalls(context));
        for (Path jar : installation.bundles(conf.get().features())) {
            installer.installShipped(BundleJar.read(jar));
        }
        installer.startFoundation();
        var takers = new Takers(services, installation);
        var loader = new ConfigurationLoader(services, takers, lastGood);
        loader.start(new FolderWatch(home.etc(), name -> true).poll().written());
        installer.start(installer.names(), PATIENCE);

        var trust = new TrustStore(home, conf);
        List<Problem> problems = new ArrayList<>();
        trust.defect()
                .ifPresent(why -> problems.add(Problem.down(why, "mend it").about("etc/" + GatewayConf.NAME)));
        Map<Path, String> defects = checkJars(installer, trust);
        defects.forEach((file, why) ->
                problems.add(Problem.down(why, "replace or delete the jar").about("deploy/" + file.getFileName())));
        Deployer.currentJarsIn(home.state(), scratch.state())
                .forEach((name, jar) -> trust.objectionTo(jar)
                        .ifPresent(why -> problems.add(
                                Problem.down("the next start leaves it out: " + why, "deploy a signed version")
                                        .about(name))));
        Stream.concat(jarsIn(Deployer.jarsIn(home.state())).stream(), jarsIn(home.deploy()).stream())
                .forEach(takers::add);
        loader.review();
        problems.addAll(loader.problems());
        return problems;
    }

    /** The stored jars go in first, since one that came through {@code ctl} may be what another imports from. */
    private Map<Path, String> checkJars(BundleInstaller installer, TrustStore trust)
            throws IOException, InterruptedException {
        Set<String> shipped = installer.names();
        Map<Path, String> defects = new TreeMap<>();
        Map<String, Optional<BundleInstaller.Source>> sources = new LinkedHashMap<>();
        for (Path file : Stream.concat(jarsIn(Deployer.jarsIn(home.state())).stream(), jarsIn(home.deploy()).stream())
                .toList()) {
            try {
                BundleJar jar = BundleJar.read(file);
                trust.objectionTo(file).ifPresent(why -> defects.put(file, why));
                if (!shipped.contains(jar.symbolicName())) {
                    sources.put(jar.symbolicName(), Optional.of(new BundleInstaller.Source(jar, StartOrder.DEPLOYED)));
                }
            } catch (IOException e) {
                defects.put(file, Causes.of(e));
            }
        }
        installer.replace(sources);
        sources.forEach((name, source) -> installer
                .whyUnresolved(name)
                .ifPresent(why -> defects.putIfAbsent(source.orElseThrow().jar().file(), why)));
        defects.keySet().removeIf(file -> !file.startsWith(home.deploy()));
        return defects;
    }

    private Framework newFramework(Home scratch) throws IOException, BundleException {
        FrameworkSettings.systemProperties(scratch, Level.ERROR, Level.ERROR)
                .forEach((key, value) -> System.setProperty(key, key.startsWith("cantus.log") ? "OFF" : value));
        Map<String, String> properties = new HashMap<>(FrameworkSettings.frameworkProperties(scratch, installation));
        properties.put("cantus.home", home.root().toString());
        properties.put(ConfigurationOutcome.CHECK_ONLY, "true");
        return FrameworkSettings.newFramework(properties);
    }

    private static List<Path> jarsIn(Path folder) throws IOException {
        return Files.isDirectory(folder)
                ? new FolderWatch(folder, FolderWatch.endingIn(".jar")).poll().written()
                : List.of();
    }
}
