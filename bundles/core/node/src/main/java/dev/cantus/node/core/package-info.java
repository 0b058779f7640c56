/** Puts the node's mechanisms together, and takes each frame and each trigger to those that it concerns. */
@NullMarked
package dev.cantus.node.core;

import org.jspecify.annotations.NullMarked;
