/**
 * The published tests that reports show beside Cantus's own: those of the FTT-CAN paper, and response times on plain
 * CAN. Admission uses none of them.
 */
@Export(attribute = "x-internal:=true")
@Version("1.1.0")
@NullMarked
package dev.cantus.scheduling.analysis.comparison;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
