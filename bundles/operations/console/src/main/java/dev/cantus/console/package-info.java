/**
 * The gateway's end of {@code cantus ctl}: a Gogo session for each connection to a Unix domain socket in the home.
 *
 * <p>A Cantus command is a Gogo service in the scope {@code cantus} whose method takes {@code (CommandSession,
 * String[])} and has a {@code @Descriptor}. It throws {@link IllegalArgumentException} for bad input and any other
 * exception to refuse, and is interrupted when its client leaves.
 */
@NullMarked
package dev.cantus.console;

import org.jspecify.annotations.NullMarked;
