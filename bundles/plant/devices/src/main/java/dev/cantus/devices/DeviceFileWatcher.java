package dev.cantus.devices;

import dev.cantus.network.text.BadInputException;
import dev.cantus.supervision.Problem;
import dev.cantus.support.settings.ComponentConfiguration;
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

    private final ComponentConfiguration configuration;
    private final Path home;
    private Map<String, Object> properties = Map.of();
    private @Nullable File watched;
    private Look read = Look.at(null);
    private Look seen = read;
    private @Nullable DeviceFile good;

    DeviceFileWatcher(ComponentConfiguration configuration, Path home) {
        this.configuration = configuration;
        this.home = home;
    }

    Optional<DeviceFile> good() {
        return Optional.ofNullable(good);
    }

    /** From any thread: returns why the configuration is refused, if it is. */
    List<Problem> refusal() {
        return configuration.refusal();
    }

    void configure(Map<String, Object> changed) {
        properties = changed;
        watched = null;
        configuration.take(changed, this::readFile, file -> {
            if (!file.equals(good)) {
                announce(file);
            }
            good = file;
        });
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

    private DeviceFile readFile(Map<String, ?> given) {
        Settings settings = new Settings(given, DevicesComponent.Config.class);
        watched = DeviceFile.path(settings, home).toFile();
        read = Look.at(watched);
        try {
            return DeviceFile.read(settings, home);
        } catch (BadInputException e) {
            throw new IllegalArgumentException("dbc: " + e.getMessage(), e);
        }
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
