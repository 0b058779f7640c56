/** The panel of a little packaging cell: subscribers, which show what they see in the log. */
@NullMarked
package dev.cantus.example.panel;

import org.jspecify.annotations.NullMarked;
