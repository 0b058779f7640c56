/** A transport for serial CAN adapters that speak the Lawicel text protocol, slcan. */
@NullMarked
package dev.cantus.transport.slcan;

import org.jspecify.annotations.NullMarked;
