/** Installs, starts and stops bundles without trusting their code to return, and finds out how each is doing. */
@NullMarked
package dev.cantus.cli.bundles;

import org.jspecify.annotations.NullMarked;
