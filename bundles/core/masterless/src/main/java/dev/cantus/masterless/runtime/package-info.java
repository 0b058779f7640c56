/** A bus with no master in a gateway: its configuration, and the tables that were downloaded to it. */
@NullMarked
package dev.cantus.masterless.runtime;

import org.jspecify.annotations.NullMarked;
