/** The elementary cycle as a node sees it: its clock and windows, and the state that all mechanisms read. */
@NullMarked
package dev.cantus.node.cycle;

import org.jspecify.annotations.NullMarked;
