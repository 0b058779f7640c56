/** The leader on the bus thread: its triggers and beacons, the search for new nodes, and its control traffic. */
@NullMarked
package dev.cantus.master.dispatch;

import org.jspecify.annotations.NullMarked;
