/** Listening to J1939 and NMEA 2000: parameter groups, long messages, and values that are no measurement. */
@NullMarked
package dev.cantus.network.j1939;

import org.jspecify.annotations.NullMarked;
