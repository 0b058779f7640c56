/** The {@code cantus} command line. Each subcommand is a class here, named in {@link dev.cantus.cli.Main}. */
@NullMarked
package dev.cantus.cli;

import org.jspecify.annotations.NullMarked;
