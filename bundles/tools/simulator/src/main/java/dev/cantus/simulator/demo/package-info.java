/** A network file's nodes in real time, inside a gateway. */
@NullMarked
package dev.cantus.simulator.demo;

import org.jspecify.annotations.NullMarked;
