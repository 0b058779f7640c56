/**
 * Divides a cycle between the trigger, the margins and the two windows, and bounds the response times of sporadic
 * streams in the asynchronous window that is left.
 */
@Export(attribute = "x-internal:=true")
@Version("1.1.0")
@NullMarked
package dev.cantus.scheduling.analysis.budget;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
