/**
 * The services of whatever schedules a bus: a master, or a fixed plan. They are declared here so that the operator's
 * tools run with either bundle, or with neither.
 */
@Export(attribute = "x-internal:=true")
@Version("1.1.0")
@NullMarked
package dev.cantus.scheduling.service;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
