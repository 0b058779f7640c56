/** A master in a gateway: its configuration, its threads, its store and its service. */
@NullMarked
package dev.cantus.master.runtime;

import org.jspecify.annotations.NullMarked;
