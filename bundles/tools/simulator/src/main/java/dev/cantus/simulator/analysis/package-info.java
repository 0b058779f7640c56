/**
 * What {@code analyze} and {@code study} say beside the verdict of admission: the papers' analyses, the same messages
 * on plain CAN, and a change that makes a network fit. Nothing here decides what is admitted.
 */
@NullMarked
package dev.cantus.simulator.analysis;

import org.jspecify.annotations.NullMarked;
