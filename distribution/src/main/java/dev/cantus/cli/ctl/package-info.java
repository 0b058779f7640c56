/** The client of the control socket: sends commands to a running gateway and relays what they print. */
@NullMarked
package dev.cantus.cli.ctl;

import org.jspecify.annotations.NullMarked;
