/** The drive of a little packaging cell: a periodic hard publisher. */
@NullMarked
package dev.cantus.example.drive;

import org.jspecify.annotations.NullMarked;
