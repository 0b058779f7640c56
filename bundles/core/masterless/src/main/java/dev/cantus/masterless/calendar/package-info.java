/** Plays a calendar of time slots, on a clock that the nodes share. */
@NullMarked
package dev.cantus.masterless.calendar;

import org.jspecify.annotations.NullMarked;
