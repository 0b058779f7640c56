/** The folders of a gateway and of its installation, and the files in them. */
@NullMarked
package dev.cantus.cli.home;

import org.jspecify.annotations.NullMarked;
