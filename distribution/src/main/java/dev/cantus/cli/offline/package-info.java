/** The subcommands that need no gateway: they analyse and simulate networks, and decode logs. */
@NullMarked
package dev.cantus.cli.offline;

import org.jspecify.annotations.NullMarked;
