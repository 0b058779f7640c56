/** What the subcommands share: their common options, the files and policies that those name, and the exit statuses. */
@NullMarked
package dev.cantus.cli.options;

import org.jspecify.annotations.NullMarked;
