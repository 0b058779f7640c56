/**
 * What a scheduling policy is written against. A policy is one class that implements
 * {@link dev.cantus.scheduling.SchedulingPolicy} and is registered as a service.
 */
@Export
@Version("1.0.0")
@NullMarked
package dev.cantus.scheduling;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
