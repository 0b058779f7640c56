package dev.cantus.protocol.grants;

import org.jspecify.annotations.Nullable;

/**
 * What is proven of a periodic stream beyond its worst case.
 *
 * @param stallToleranceNs the longest single stall of its publisher or of the master that loses no instance
 * @param endToEndNs from the release of the first stream of its sequence to its own delivery, if it comes after another
 */
public record PeriodicBounds(
        long stallToleranceNs, @Nullable Long endToEndNs) {}
