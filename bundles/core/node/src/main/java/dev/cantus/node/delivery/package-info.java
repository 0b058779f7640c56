/** What crosses between the bus thread and the others: commands one way, and events, losses and status the other. */
@NullMarked
package dev.cantus.node.delivery;

import org.jspecify.annotations.NullMarked;
