/** A bus with no master in a gateway: its configuration, and the tables that were downloaded to it. */
@Export(attribute = "x-internal:=true")
@NullMarked
package dev.cantus.masterless.runtime;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
