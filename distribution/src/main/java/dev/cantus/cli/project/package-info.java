/** The command that starts a new project, from the templates beside it. */
@NullMarked
package dev.cantus.cli.project;

import org.jspecify.annotations.NullMarked;
