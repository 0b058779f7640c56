/** The measurements of {@code cantus bench} that need a real gateway. Each sets up a virtual bus of its own in it. */
@NullMarked
package dev.cantus.probes;

import org.jspecify.annotations.NullMarked;
