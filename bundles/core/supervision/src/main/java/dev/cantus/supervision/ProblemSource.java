package dev.cantus.supervision;

import java.util.List;

/** A service that adds to the gateway's list of problems. */
@FunctionalInterface
public interface ProblemSource {
    /** Returns what is wrong now. It answers at once, on any thread, since the health check waits for it. */
    List<Problem> problems();
}
