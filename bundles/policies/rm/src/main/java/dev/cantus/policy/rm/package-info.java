/** Rate monotonic. */
@NullMarked
package dev.cantus.policy.rm;

import org.jspecify.annotations.NullMarked;
