/** Deadline monotonic. */
@NullMarked
package dev.cantus.policy.dm;

import org.jspecify.annotations.NullMarked;
