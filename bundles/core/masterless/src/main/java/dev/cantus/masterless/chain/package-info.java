/**
 * Plays a trigger chain, in circular or in linear time: each node sends in reaction to the frames of others. New tables
 * can take over while it runs.
 */
@NullMarked
package dev.cantus.masterless.chain;

import org.jspecify.annotations.NullMarked;
