/**
 * Two buses as one. Every frame goes on both, and each receiver keeps the first copy. {@link
 * dev.cantus.transport.redundant.RedundantBus} has no thread and no clock, so it runs in virtual time too.
 */
@NullMarked
package dev.cantus.transport.redundant;

import org.jspecify.annotations.NullMarked;
