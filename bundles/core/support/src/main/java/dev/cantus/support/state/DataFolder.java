package dev.cantus.support.state;

import java.nio.file.Path;
import java.util.Objects;
import org.osgi.framework.BundleContext;

/** Where a gateway keeps what must outlast it. */
public final class DataFolder {
    private DataFolder() {}

    /** Returns the folder that the launcher names or, in any other framework, the bundle's own. */
    public static Path of(BundleContext context) {
        String state = context.getProperty("cantus.state");
        return state != null ? Path.of(state) : context.getDataFile("").toPath();
    }

    /** Returns where a relative path in a configuration starts: the gateway's home, or else the working directory. */
    public static Path home(BundleContext context) {
        return Path.of(Objects.requireNonNullElse(context.getProperty("cantus.home"), ""));
    }

    /** Returns the home's {@code data/} or, in any other framework, the bundle's own folder. */
    public static Path data(BundleContext context) {
        String data = context.getProperty("cantus.data");
        return data != null ? Path.of(data) : of(context);
    }
}
