/** A node in real time: the threads that drive it, and the component that puts one on every bus. */
@NullMarked
package dev.cantus.node.runtime;

import org.jspecify.annotations.NullMarked;
