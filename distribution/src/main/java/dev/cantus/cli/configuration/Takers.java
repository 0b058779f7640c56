package dev.cantus.cli.configuration;

import dev.cantus.cli.bundles.Services;
import dev.cantus.cli.bundles.StartOrder;
import dev.cantus.cli.home.GatewayConf;
import dev.cantus.cli.home.GatewayException;
import dev.cantus.cli.home.Installation;
import dev.cantus.cli.home.SettingsFile;
import dev.cantus.supervision.Problem;
import dev.cantus.support.text.Spelling;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.Constants;
import org.osgi.framework.ServiceReference;

/** Knows which configurations the installed bundles take, and what a file that none takes was meant to be. For one thread. */
public final class Takers {
    /** Endings that people give a configuration by mistake. Those of backups and of files put aside are not among them. */
    private static final Pattern WRONG_ENDING = Pattern.compile(
            "(.+?)(\\.cfg\\.txt|\\.(conf|config|properties|ini|txt|cgf|cnf)|)", Pattern.CASE_INSENSITIVE);

    private record Scanned(long modified, Set<String> pids) {}

    private final Services services;
    private final Installation installation;
    private final Map<Bundle, Scanned> scanned = new HashMap<>();
    private final Set<String> others = new HashSet<>();
    private final Set<String> managed = new HashSet<>();
    private final Map<String, String> featureOfPid = new HashMap<>();

    public Takers(Services services, Installation installation) {
        this.services = services;
        this.installation = installation;
    }

    /** Counts the components of a jar that is not installed. */
    public void add(Path jar) {
        others.addAll(ComponentPids.of(jar));
    }

    void refresh() {
        List<Bundle> bundles = List.of(services.context().getBundles());
        scanned.keySet().retainAll(bundles);
        for (Bundle bundle : bundles) {
            scanned.compute(
                    bundle,
                    (key, old) -> old != null && old.modified == bundle.getLastModified()
                            ? old
                            : new Scanned(bundle.getLastModified(), ComponentPids.of(bundle)));
        }
        managed.clear();
        for (ServiceReference<?> service : services.references("(objectClass=org.osgi.service.cm.ManagedService*)")) {
            Object pids = service.getProperty(Constants.SERVICE_PID);
            (pids instanceof Object[] array
                            ? Stream.of(array)
                            : pids instanceof Collection<?> list ? list.stream() : Stream.ofNullable(pids))
                    .forEach(pid -> managed.add(pid.toString()));
        }
    }

    boolean takes(Pid pid) {
        return known().contains(pid.component());
    }

    /** Returns whether the component says what it makes of a configuration, as Cantus's own do. */
    boolean answers(Pid pid) {
        return scanned.entrySet().stream()
                .anyMatch(bundle -> bundle.getValue().pids.contains(pid.component())
                        && imports(bundle.getKey(), "dev.cantus.support.settings"));
    }

    /** Returns the problem of a configuration that is not taken, unless it is as shipped or a bundle may read it directly. */
    Optional<Problem> explain(Path file, SettingsFile settings) {
        Pid pid = Pid.of(file);
        if (isAsShipped(file, settings)) {
            return Optional.empty();
        }
        String feature = features().get(pid.component());
        if (feature != null) {
            return Optional.of(problem(
                    file,
                    pid,
                    "nothing takes this file, since the feature " + feature + " is off",
                    "run 'cantus features on " + feature + "', or delete the file"));
        }
        if (known().contains(pid.component() + "-" + pid.instance())) {
            return Optional.of(problem(
                    file,
                    pid,
                    "nothing takes this file, since a '-' in its name starts the name of an instance",
                    "give the component a PID with no '-'"));
        }
        Optional<Problem> misspelt = meant(pid)
                .map(meant ->
                        problem(file, meant, "nothing takes this file", "did you mean " + meant + Pid.SUFFIX + "?"));
        boolean mayBeRead = !pid.component().startsWith("dev.cantus.")
                && scanned.keySet().stream()
                        .anyMatch(bundle -> !StartOrder.isShipped(bundle) && imports(bundle, "org.osgi.service.cm"));
        return misspelt.isPresent() || mayBeRead
                ? misspelt
                : Optional.of(problem(
                        file, pid, "nothing takes this file", "deploy the bundle that it is for, or delete it"));
    }

    /** Returns the problem of a file that is named like a configuration, except for its ending. */
    Optional<Problem> explainEnding(Path file) {
        Matcher name = WRONG_ENDING.matcher(file.getFileName().toString());
        if (!name.matches() || file.endsWith(GatewayConf.NAME) || name.group(1).contains(Pid.SUFFIX)) {
            return Optional.empty();
        } else if (file.getFileName().toString().matches("(?i)gateway\\.(conf|config|conf\\.txt)")) {
            return Optional.of(
                    problem(file, new Pid("", ""), "this file is not read", "did you mean " + GatewayConf.NAME + "?"));
        }
        Pid pid = Pid.of(name.group(1));
        boolean putAside = name.group(2).isEmpty() && pid.instance().contains(".");
        return !putAside
                        && (takes(pid)
                                || (pid.component().startsWith("dev.cantus.")
                                        && features().containsKey(pid.component())))
                ? Optional.of(problem(
                        file,
                        pid,
                        "this file is not read, since its name does not end in " + Pid.SUFFIX,
                        "did you mean " + pid + Pid.SUFFIX + "?"))
                : Optional.empty();
    }

    private Optional<Pid> meant(Pid pid) {
        Set<String> all = new TreeSet<>(known());
        all.addAll(features().keySet());
        return Spelling.nearest(pid.component(), all)
                .map(component -> new Pid(component, pid.instance()))
                .or(() -> all.stream()
                        .filter(component -> pid.toString().matches("(?i)" + Pattern.quote(component) + "[._ ].+"))
                        .max(Comparator.comparing(String::length))
                        .map(component -> new Pid(component, pid.toString().substring(component.length() + 1))))
                .or(() -> all.stream()
                        .filter(component -> component.endsWith("." + pid.component()))
                        .findFirst()
                        .map(component -> new Pid(component, pid.instance())));
    }

    private Set<String> known() {
        return Stream.of(
                        scanned.values().stream().flatMap(bundle -> bundle.pids.stream()),
                        managed.stream(),
                        others.stream())
                .flatMap(pids -> pids)
                .collect(Collectors.toSet());
    }

    /** Of several features that take a configuration, this has the last by name. */
    private Map<String, String> features() {
        try {
            for (String feature : featureOfPid.isEmpty() ? installation.features() : List.<String>of()) {
                installation.bundles(List.of(feature)).stream()
                        .filter(jar -> jar.getFileName().toString().startsWith("cantus-"))
                        .forEach(jar -> ComponentPids.of(jar).forEach(pid -> featureOfPid.put(pid, feature)));
            }
        } catch (IOException e) {
            throw new GatewayException("cannot read the features", e);
        }
        return featureOfPid;
    }

    private boolean isAsShipped(Path file, SettingsFile settings) {
        try {
            return SettingsFile.read(installation.defaults().resolve(file.getFileName()))
                    .values()
                    .equals(settings.values());
        } catch (IOException none) {
            return false;
        }
    }

    private static boolean imports(Bundle bundle, String packageName) {
        return Objects.requireNonNullElse(bundle.getHeaders("").get(Constants.IMPORT_PACKAGE), "")
                .contains(packageName);
    }

    private static Problem problem(Path file, Pid pid, String cause, String remedy) {
        return new Problem(pid.severityIfUnused(), "etc/" + file.getFileName(), cause, remedy);
    }
}
