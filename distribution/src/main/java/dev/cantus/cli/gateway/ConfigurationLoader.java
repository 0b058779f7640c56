package dev.cantus.cli.gateway;

import dev.cantus.cli.gateway.FolderWatch.Changes;
import java.io.IOException;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceReference;
import org.osgi.service.cm.Configuration;
import org.osgi.service.cm.ConfigurationAdmin;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Carries {@code etc/*.cfg} into Config Admin, and never anything the other way. */
final class ConfigurationLoader {
    static final String SUFFIX = ".cfg";

    private static final Logger LOG = LoggerFactory.getLogger(ConfigurationLoader.class);
    private static final Pattern FACTORY_AND_NAME = Pattern.compile("([^~]+)~(.+)|([^-]+)-(.+)");
    private static final String ANY_BUNDLE = "?";

    private final BundleContext context;

    ConfigurationLoader(BundleContext context) {
        this.context = context;
    }

    void apply(Changes changes) {
        changes.removed().forEach(this::remove);
        changes.written().forEach(this::load);
    }

    private void load(Path file) {
        try {
            var values = FrameworkUtil.asDictionary(SettingsFile.read(file).values());
            if (configurationOf(file).updateIfDifferent(values)) {
                LOG.info("Applied {}", file.getFileName());
            }
        } catch (IOException | GatewayException e) {
            LOG.error("Ignored {}; its last good settings stay: {}", file.getFileName(), GatewayException.explain(e));
        }
    }

    private void remove(Path file) {
        try {
            configurationOf(file).delete();
            LOG.info("Withdrew {}", file.getFileName());
        } catch (IOException | GatewayException e) {
            LOG.error("Cannot withdraw {}: {}", file.getFileName(), GatewayException.explain(e));
        }
    }

    private Configuration configurationOf(Path file) throws IOException {
        String name = file.getFileName().toString();
        String pid = name.substring(0, name.length() - SUFFIX.length());
        Matcher factory = FACTORY_AND_NAME.matcher(pid);
        if (!factory.matches()) {
            return admin().getConfiguration(pid, ANY_BUNDLE);
        }
        int first = factory.group(1) != null ? 1 : 3;
        return admin().getFactoryConfiguration(factory.group(first), factory.group(first + 1), ANY_BUNDLE);
    }

    /** Looked up each time, because Config Admin is a bundle and can be updated like any other. */
    private ConfigurationAdmin admin() {
        ServiceReference<ConfigurationAdmin> reference = context.getServiceReference(ConfigurationAdmin.class);
        ConfigurationAdmin admin = reference == null ? null : context.getService(reference);
        if (admin == null) {
            throw new GatewayException("Config Admin is not running");
        }
        return admin;
    }
}
