/** The {@code cantus} command line. {@link dev.cantus.cli.Main} names every subcommand. */
@NullMarked
package dev.cantus.cli;

import org.jspecify.annotations.NullMarked;
