package dev.cantus.api;

import org.osgi.annotation.versioning.ConsumerType;

/** Is told when something goes wrong for one publisher or subscription. */
@ConsumerType
@FunctionalInterface
public interface FaultHandler {
    /** Handles one fault, whose {@code toString} is a sentence for a log. */
    void onFault(Fault fault);
}
