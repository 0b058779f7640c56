package dev.cantus.supervision;

import java.io.InputStream;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The bundles that the operator has deployed. The launcher offers this service, so another container has none. */
public interface Deployments {
    int MAX_JAR_BYTES = 128 << 20;

    /**
     * A deployed bundle.
     *
     * @param state running, waiting or failed
     * @param problem why it does not run or why its last update was undone, or an empty text
     */
    record App(String name, String version, String state, String problem) {
        /** Returns the fields for a JSON object. */
        public Map<String, @Nullable String> fields() {
            Map<String, @Nullable String> fields = new LinkedHashMap<>();
            fields.put("name", name);
            fields.put("version", version);
            fields.put("state", state);
            fields.put("problem", problem.isEmpty() ? null : problem);
            return fields;
        }
    }

    /** Returns them by name. */
    List<App> apps();

    /**
     * Installs or updates a bundle, and waits for the outcome. The update goes on if the caller is interrupted.
     *
     * @throws IllegalArgumentException if this is no bundle
     * @throws IllegalStateException with the cause, if it was refused or rolled back
     */
    App deploy(InputStream jar) throws InterruptedException;

    /** Takes bundles back to their versions before, together and in the same way, and returns the first. */
    App rollBack(List<String> symbolicNames) throws InterruptedException;

    /** Waits for the latest of these two requests, and ends as that did. */
    App lastOutcome() throws InterruptedException;

    /** Removes a bundle that came through {@link #deploy}, or throws as that does. */
    void undeploy(String symbolicName) throws InterruptedException;

    /** Returns the jar that a deployed or shipped bundle runs from. */
    Optional<Path> jarOf(String symbolicName);

    boolean hasTrustStore();

    /** Throws IllegalStateException with the cause if there is a trust store, and this jar is not signed by it. */
    void requireTrusted(Path jar);
}
