/** Ends a gateway that cannot go on, so that a backup takes over and it is restarted, and tells systemd that it lives. */
@NullMarked
package dev.cantus.cli.watchdog;

import org.jspecify.annotations.NullMarked;
