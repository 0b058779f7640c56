package dev.cantus.cli.bundles;

import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.startlevel.BundleStartLevel;

/** The order in which bundles start, as OSGi start levels. They stop in reverse. */
public enum StartOrder {
    /** Logging and Config Admin: every other bundle finds its log and its configuration waiting. */
    FOUNDATION(1),
    LIBRARIES(2),
    CANTUS(3),
    /** Last of the shipped bundles, so that once {@code ctl} can connect, all commands are there. */
    CONSOLE(4),
    DEPLOYED(5);

    private static final Set<String> FOUNDATION_BUNDLES = Set.of(
            "org.ops4j.pax.logging.pax-logging-api",
            "org.ops4j.pax.logging.pax-logging-logback",
            "org.apache.felix.configadmin");

    public final int level;

    StartOrder(int level) {
        this.level = level;
    }

    public static StartOrder ofShipped(String symbolicName) {
        if (FOUNDATION_BUNDLES.contains(symbolicName)) {
            return FOUNDATION;
        } else if (symbolicName.equals("dev.cantus.console")) {
            return CONSOLE;
        }
        return symbolicName.startsWith("dev.cantus.") ? CANTUS : LIBRARIES;
    }

    public static int levelOf(Bundle bundle) {
        return bundle.adapt(BundleStartLevel.class).getStartLevel();
    }

    void assignTo(Bundle bundle) {
        bundle.adapt(BundleStartLevel.class).setStartLevel(level);
    }

    /** A service that has just gone has no bundle. */
    public static boolean isShipped(@Nullable Bundle bundle) {
        return bundle != null && bundle.getState() != Bundle.UNINSTALLED && levelOf(bundle) < DEPLOYED.level;
    }
}
