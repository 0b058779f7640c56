/** Carries the files of {@code etc/} to those that take them, keeps the last good ones, and says which nobody takes. */
@NullMarked
package dev.cantus.cli.configuration;

import org.jspecify.annotations.NullMarked;
