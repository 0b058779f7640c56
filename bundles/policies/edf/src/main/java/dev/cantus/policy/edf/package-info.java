/** Earliest deadline first. */
@NullMarked
package dev.cantus.policy.edf;

import org.jspecify.annotations.NullMarked;
