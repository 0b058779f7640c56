package dev.cantus.cli.configuration;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cantus.cli.bundles.ComponentStates;
import dev.cantus.cli.bundles.Services;
import dev.cantus.cli.home.FolderWatch;
import dev.cantus.cli.home.FolderWatch.Changes;
import dev.cantus.cli.home.GatewayConf;
import dev.cantus.cli.home.GatewayException;
import dev.cantus.cli.home.SettingsFile;
import dev.cantus.supervision.ConfigurationOutcome;
import dev.cantus.supervision.Problem;
import dev.cantus.supervision.ProblemSource;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.service.cm.Configuration;
import org.osgi.service.cm.ConfigurationAdmin;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Carries {@code etc/*.cfg} into Config Admin, and never anything the other way. A file counts as good once its component
 * has taken it. While it is bad, its last good contents stand in. It is for one thread, except for its problems.
 */
public final class ConfigurationLoader implements ProblemSource {
    private static final Logger LOG = LoggerFactory.getLogger(ConfigurationLoader.class);
    private static final Pattern BLAMED_KEY = Pattern.compile("(?:unknown key ')?([^\\s:']+)[:'].*", Pattern.DOTALL);
    private static final String ANY_BUNDLE = "?";

    /** A component that does not say what it makes of its settings has taken them if it has not thrown for so long. */
    private static final long TRIAL_NS = 2_000_000_000L;

    /** What is known of one file. */
    private static final class Entry {
        /** What Config Admin has, which may be the last good contents. */
        @Nullable
        SettingsFile applied;
        /** Why the file's own contents are not in force, or an empty text. */
        String fault = "";

        boolean refused;
        boolean taken;
        long appliedNs;
    }

    private final Services services;
    private final Takers takers;
    private final LastGoodFiles lastGood;
    private final Map<Path, Entry> entries = new TreeMap<>();
    private final Set<Path> otherFiles = new TreeSet<>();
    private final AtomicBoolean reviewDue = new AtomicBoolean();
    private List<Problem> unclaimed = List.of();
    private volatile List<Problem> problems = List.of();

    public ConfigurationLoader(Services services, Takers takers, LastGoodFiles lastGood) {
        this.services = services;
        this.takers = takers;
        this.lastGood = lastGood;
        services.context().addBundleListener(event -> reviewDue.set(true));
        services.context().addServiceListener(event -> reviewDue.set(true));
    }

    /** Takes all files, before the components are there. */
    public void start(List<Path> files) {
        lastGood.forget(
                name -> !name.equals(GatewayConf.NAME) && files.stream().noneMatch(file -> file.endsWith(name)));
        apply(new Changes(files, List.of()));
    }

    public void apply(Changes changes) {
        changes.removed().forEach(this::remove);
        changes.written().forEach(this::load);
        reviewDue.compareAndSet(false, !changes.isEmpty());
    }

    /** Finds out how each file has fared, if anything has happened since the last time. */
    public void review() {
        if (!reviewDue.getAndSet(false)) {
            return;
        }
        takers.refresh();
        List<ConfigurationOutcome> outcomes = services.all(ConfigurationOutcome.class);
        List<Problem> found = new ArrayList<>();
        List<Problem> nobodys = new ArrayList<>();
        otherFiles.forEach(file -> takers.explainEnding(file).ifPresent(nobodys::add));
        entries.forEach((file, entry) -> {
            SettingsFile applied = entry.applied;
            if (applied != null && takers.takes(Pid.of(file))) {
                judge(file, entry, applied, outcomes).ifPresent(found::add);
            } else if (applied != null) {
                takers.explain(file, applied).ifPresent(nobodys::add);
            }
            if (!entry.fault.isEmpty()) {
                found.add(
                        entry.applied == null
                                ? new Problem(
                                        Pid.of(file).severityIfUnused(), source(file), entry.fault, "mend the file")
                                : Problem.warning(entry.fault, "mend the file; its last good settings stay until then")
                                        .about(source(file)));
            }
            twinsOf(file)
                    .findFirst()
                    .ifPresent(twin -> found.add(Problem.warning(
                                    twin.getFileName() + " names the same configuration", "delete one of the two")
                            .about(source(file))));
        });
        nobodys.stream()
                .filter(problem -> !unclaimed.contains(problem))
                .forEach(problem -> LOG.warn("{}: {}", problem.source(), problem.text()));
        unclaimed = nobodys;
        problems = Stream.concat(found.stream(), nobodys.stream()).toList();
    }

    @Override
    public List<Problem> problems() {
        return problems;
    }

    private Optional<Problem> judge(Path file, Entry entry, SettingsFile applied, List<ConfigurationOutcome> outcomes) {
        Optional<ConfigurationOutcome> outcome = outcomes.stream()
                .filter(one -> one.pid().equals(Pid.of(file).toString())
                        && one.revision().equals(revisionOf(applied)))
                .findFirst();
        if (outcome.isEmpty()) {
            if (!takers.answers(Pid.of(file))) {
                judgeByFailure(file, entry, applied);
            }
            return Optional.empty();
        }
        String refusal = outcome.get().refusal();
        entry.refused = !refusal.isEmpty();
        if (!entry.refused) {
            lastGood.keep(file, applied);
            markTaken(file, entry);
            return Optional.empty();
        }
        Matcher key = BLAMED_KEY.matcher(refusal);
        String cause = String.valueOf(
                applied.problemWith(key.matches() ? key.group(1) : "", "the configuration is refused: " + refusal)
                        .getMessage());
        Optional<SettingsFile> good = otherGood(file, applied);
        if (!outcome.get().inForce() && good.isPresent()) {
            fallBack(file, entry, cause, good);
            return Optional.empty();
        }
        return Optional.of(new Problem(
                outcome.get().severity(),
                source(file),
                cause,
                outcome.get().inForce()
                        ? "mend the file; its last good settings stay until then"
                        : "mend that, and save the file again"));
    }

    private void judgeByFailure(Path file, Entry entry, SettingsFile applied) {
        Optional<String> failure = new ComponentStates(services)
                .failureWith(properties -> revisionOf(applied).equals(properties.get(ConfigurationOutcome.REVISION))
                        && String.valueOf(properties.get(Constants.SERVICE_PID))
                                .contains(Pid.of(file).toString()));
        Optional<SettingsFile> good = otherGood(file, applied);
        if (failure.isPresent() && good.isPresent()) {
            fallBack(file, entry, "with these settings, " + failure.get(), good);
        } else if (failure.isEmpty()) {
            markTaken(file, entry);
        }
        if (System.nanoTime() - entry.appliedNs < TRIAL_NS) {
            reviewDue.set(true);
        } else if (failure.isEmpty()) {
            lastGood.keep(file, applied);
        }
    }

    private static void markTaken(Path file, Entry entry) {
        if (!entry.taken && entry.fault.isEmpty()) {
            LOG.info("Applied {}", file.getFileName());
        }
        entry.taken = true;
    }

    private Optional<SettingsFile> otherGood(Path file, SettingsFile applied) {
        return lastGood.find(file).filter(other -> !other.values().equals(applied.values()));
    }

    private void load(Path file) {
        if (!isConfiguration(file)) {
            otherFiles.add(file);
            return;
        }
        Entry entry = entries.computeIfAbsent(file, unused -> new Entry());
        Optional<SettingsFile> good = lastGood.find(file);
        try {
            SettingsFile settings = SettingsFile.read(file);
            if (!Pid.of(file).isLegal()) {
                throw new GatewayException("its name may not have any of ( ) * \\");
            }
            if (settings.text().isBlank()
                    && good.or(() -> Optional.ofNullable(entry.applied))
                            .filter(before -> !before.values().isEmpty())
                            .isPresent()) {
                throw settings.problemWith("", "the file is empty; to go back to the defaults, leave a comment in it");
            }
            update(file, entry, settings);
            entry.fault = "";
        } catch (IOException | GatewayException e) {
            fallBack(file, entry, GatewayException.explain(e), entry.applied == null ? good : Optional.empty());
        }
    }

    private void fallBack(Path file, Entry entry, String fault, Optional<SettingsFile> good) {
        entry.fault = fault;
        try {
            if (good.isPresent()) {
                update(file, entry, good.get());
            }
            LOG.error(
                    "Ignored {}{}: {}",
                    file.getFileName(),
                    entry.applied == null ? "" : "; its last good settings stay",
                    fault);
        } catch (IOException | GatewayException e) {
            LOG.error(
                    "Ignored {}: {}; nor can its last good settings be applied: {}",
                    file.getFileName(),
                    fault,
                    GatewayException.explain(e));
        }
    }

    /** Settings that were refused are offered again even if they are the same, since a port may be free by now. */
    private void update(Path file, Entry entry, SettingsFile settings) throws IOException {
        Map<String, String> values = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        values.putAll(settings.values());
        values.put(ConfigurationOutcome.REVISION, revisionOf(settings));
        if (entry.refused) {
            configurationOf(file).update(FrameworkUtil.asDictionary(values));
        }
        if (configurationOf(file).updateIfDifferent(FrameworkUtil.asDictionary(values)) || entry.refused) {
            entry.taken = false;
            entry.appliedNs = System.nanoTime();
        }
        entry.refused = false;
        entry.applied = settings;
    }

    private void remove(Path file) {
        otherFiles.remove(file);
        if (entries.remove(file) == null) {
            return;
        }
        lastGood.forget(file::endsWith);
        try {
            Optional<Path> twin = twinsOf(file).findFirst();
            if (twin.isPresent()) {
                load(twin.get());
            } else {
                configurationOf(file).delete();
            }
            LOG.info("Withdrew {}", file.getFileName());
        } catch (IOException | GatewayException e) {
            LOG.error("Cannot withdraw {}: {}", file.getFileName(), GatewayException.explain(e));
        }
    }

    private Stream<Path> twinsOf(Path file) {
        return entries.keySet().stream()
                .filter(other -> !other.equals(file) && Pid.of(other).equals(Pid.of(file)));
    }

    /** Config Admin is looked up each time, because it is a bundle and can be updated like any other. */
    private Configuration configurationOf(Path file) throws IOException {
        ConfigurationAdmin admin = services.all(ConfigurationAdmin.class).stream()
                .findFirst()
                .orElseThrow(() -> new GatewayException("Config Admin is not running"));
        Pid pid = Pid.of(file);
        return pid.instance().isEmpty()
                ? admin.getConfiguration(pid.component(), ANY_BUNDLE)
                : admin.getFactoryConfiguration(pid.component(), pid.instance(), ANY_BUNDLE);
    }

    private static boolean isConfiguration(Path file) {
        return FolderWatch.endingIn(Pid.SUFFIX).test(file.getFileName().toString());
    }

    private static String revisionOf(SettingsFile settings) {
        return UUID.nameUUIDFromBytes(settings.values().toString().getBytes(UTF_8))
                .toString();
    }

    private static String source(Path file) {
        return "etc/" + file.getFileName();
    }
}
