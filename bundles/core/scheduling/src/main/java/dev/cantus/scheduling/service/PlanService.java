package dev.cantus.scheduling.service;

import dev.cantus.support.json.Json;
import java.nio.file.Path;

/** The plan of a bus with no master, as a service with the property {@value dev.cantus.can.CanTransport#BUS}. */
public interface PlanService {
    /** Returns the calendar or the tables in force. */
    String text();

    Json json();

    /**
     * Compiles a network file, and sends its tables to every running node of a chain.
     *
     * @throws IllegalArgumentException if the file is bad
     * @throws IllegalStateException if it does not fit, or cannot be sent
     */
    void download(Path file) throws InterruptedException;
}
