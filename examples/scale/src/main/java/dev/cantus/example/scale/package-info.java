/** The scale of a little packaging cell: publishers of sporadic, soft and bulk events. */
@NullMarked
package dev.cantus.example.scale;

import org.jspecify.annotations.NullMarked;
