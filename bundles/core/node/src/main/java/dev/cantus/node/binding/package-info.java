/** How a node gets its number and its streams from the master: joining, requests and announcements. */
@NullMarked
package dev.cantus.node.binding;

import org.jspecify.annotations.NullMarked;
