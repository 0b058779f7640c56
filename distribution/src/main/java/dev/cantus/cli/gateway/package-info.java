/** Boots Felix for a home folder, and stops it. Start at {@link dev.cantus.cli.gateway.Gateway}. */
@NullMarked
package dev.cantus.cli.gateway;

import org.jspecify.annotations.NullMarked;
