/** Turns a user's records into payloads and back. */
@NullMarked
package dev.cantus.channels.records;

import org.jspecify.annotations.NullMarked;
