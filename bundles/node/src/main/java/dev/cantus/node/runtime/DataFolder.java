package dev.cantus.node.runtime;

import java.nio.file.Path;
import org.osgi.framework.BundleContext;

/** Where a gateway keeps what must outlast it. */
public final class DataFolder {
    private DataFolder() {}

    /** Returns the folder that the launcher names or, in any other framework, the bundle's own. */
    public static Path of(BundleContext context) {
        String state = context.getProperty("cantus.state");
        return state != null ? Path.of(state) : context.getDataFile("").toPath();
    }
}
