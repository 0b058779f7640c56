/** What every file format needs: bytes turned into clean text, and errors and warnings that are safe to print. */
@Export(attribute = "x-internal:=true")
@NullMarked
package dev.cantus.network.text;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
