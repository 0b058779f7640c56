/**
 * Boots Felix for a home folder and keeps it in step with that folder: {@code etc/} feeds Config Admin, and {@code
 * deploy/} holds bundles. Start at {@link dev.cantus.cli.gateway.Gateway}.
 */
@NullMarked
package dev.cantus.cli.gateway;

import org.jspecify.annotations.NullMarked;
