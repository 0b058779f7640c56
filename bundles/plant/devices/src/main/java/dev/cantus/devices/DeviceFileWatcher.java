package dev.cantus.devices;

import dev.cantus.network.text.BadInputException;
import dev.cantus.support.settings.Settings;
import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One configuration over time: it follows its settings and its DBC file, and keeps the last that were good. */
final class DeviceFileWatcher {
    private static final Logger LOG = LoggerFactory.getLogger(DeviceFileWatcher.class);
    private static final int MAX_WARNINGS_LOGGED = 10;

    private record Look(long modifiedMs, long bytes) {
        static Look at(@Nullable File file) {
            return file == null ? new Look(0, 0) : new Look(file.lastModified(), file.length());
        }
    }

    private final String pid;
    private final Path home;
    private Map<String, Object> properties = Map.of();
    private @Nullable File watched;
    private Look read = Look.at(null);
    private Look seen = read;
    private @Nullable DeviceFile good;
    private volatile String problem = "";

    DeviceFileWatcher(String pid, Path home) {
        this.pid = pid;
        this.home = home;
    }

    Optional<DeviceFile> good() {
        return Optional.ofNullable(good);
    }

    /** From any thread: returns why the configuration is refused, or an empty text. */
    String problem() {
        return problem;
    }

    void configure(Map<String, Object> changed) {
        properties = changed;
        watched = null;
        try {
            Settings settings = new Settings(properties, DevicesComponent.Config.class);
            watched = DeviceFile.path(settings, home).toFile();
            read = Look.at(watched);
            DeviceFile file = DeviceFile.read(settings, home);
            if (!file.equals(good)) {
                announce(file);
            }
            good = file;
            problem = "";
        } catch (BadInputException | IllegalArgumentException e) {
            problem = "The configuration " + pid + " is refused, and changes nothing: " + e.getMessage();
            LOG.error("{}", problem);
        }
    }

    /** Reads the file again once it has changed and then looked the same twice, and returns whether it did. */
    boolean refresh() {
        Look before = seen;
        seen = Look.at(watched);
        boolean due = watched != null && seen.equals(before) && !seen.equals(read);
        if (due) {
            configure(properties);
        }
        return due;
    }

    private static void announce(DeviceFile file) {
        List<String> warnings = file.dbc().warnings();
        warnings.stream().limit(MAX_WARNINGS_LOGGED).forEach(warning -> LOG.warn("{}", warning));
        if (warnings.size() > MAX_WARNINGS_LOGGED) {
            LOG.warn(
                    "... and {} more about {}",
                    warnings.size() - MAX_WARNINGS_LOGGED,
                    file.dbc().source());
        }
        LOG.info("Read {} for {}", file.dbc().source(), file.bus());
    }
}
