/**
 * Plain CAN devices. Each message of a configured DBC file is pinned in the node, which delivers its frames, and is
 * declared to the master, which allows for them. What the gateway sends goes through a port of its own.
 */
@NullMarked
package dev.cantus.devices;

import org.jspecify.annotations.NullMarked;
