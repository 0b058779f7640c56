/** A tank that is filled and drained in batches. Each component could run on a gateway of its own. */
@NullMarked
package dev.cantus.example.tank;

import org.jspecify.annotations.NullMarked;
