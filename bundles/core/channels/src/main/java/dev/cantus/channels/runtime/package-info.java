/** The channels in a gateway: a service for each bus and bundle, and the whiteboard of handlers. */
@NullMarked
package dev.cantus.channels.runtime;

import org.jspecify.annotations.NullMarked;
