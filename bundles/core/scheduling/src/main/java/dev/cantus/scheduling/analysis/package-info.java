/**
 * Why admitted means met: the packing of hard windows, and the proofs that a set of periodic and sporadic streams
 * keeps every deadline. All of it is pure computation.
 */
@Export(attribute = "x-internal:=true")
@Version("1.1.0")
@NullMarked
package dev.cantus.scheduling.analysis;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
