/**
 * {@code cantus bench}. It runs beside the launcher, with a class path of its own, and starts each gateway that it
 * measures as a process. What must be measured inside a gateway is in the probes bundle.
 */
@NullMarked
package dev.cantus.benchmarks;

import org.jspecify.annotations.NullMarked;
