package dev.cantus.scheduling;

import org.osgi.annotation.versioning.ConsumerType;

/**
 * Decides which periodic streams go first when a hard window cannot hold all that are waiting.
 *
 * <p>A policy only orders. The master fills each window in that order, passing over a frame that no longer fits, and
 * admits a stream only if no deadline is then missed.
 *
 * <p>The order must be consistent, as a {@link java.util.Comparator}'s is, and must depend on nothing but the two
 * instances: no state, clock or chance. Admission plays the policy ahead of time, and relies on it to decide the same
 * way when the time comes. It is never called on the bus thread, but may be called on several others at once.
 */
@ConsumerType
public interface SchedulingPolicy {
    /** Returns the name by which users choose this policy, such as {@code edf}. */
    String name();

    /**
     * Orders two waiting instances, which are valid only during the call.
     *
     * @return below 0 if {@code a} goes first, above 0 if {@code b} does, or 0 to leave it to the master, which then
     *     takes the earlier deadline, and after that the longer frame
     */
    int compare(Instance a, Instance b);
}
