/** Reading the leader's directory, reporting to it, and subscribing to the subjects in it that match a pattern. */
@NullMarked
package dev.cantus.node.directory;

import org.jspecify.annotations.NullMarked;
