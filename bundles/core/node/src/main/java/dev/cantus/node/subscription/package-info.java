/** The receiving side: which subjects a node wants, and the deadlines by which their events must come. */
@NullMarked
package dev.cantus.node.subscription;

import org.jspecify.annotations.NullMarked;
