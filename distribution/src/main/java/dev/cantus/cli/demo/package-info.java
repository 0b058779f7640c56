/** {@code cantus demo}: a gateway that runs a network file's nodes on a virtual bus, and shows them. */
@NullMarked
package dev.cantus.cli.demo;

import org.jspecify.annotations.NullMarked;
