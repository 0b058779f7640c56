/** What every file format needs: bytes turned into clean text, and warnings about that text which are safe to print. */
@NullMarked
package dev.cantus.network.text;

import org.jspecify.annotations.NullMarked;
