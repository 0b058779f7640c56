/** The Cantus commands of {@code ctl}: a thin front end to the management service. */
@NullMarked
package dev.cantus.shell;

import org.jspecify.annotations.NullMarked;
