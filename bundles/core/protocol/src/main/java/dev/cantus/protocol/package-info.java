/**
 * What goes on the wire: identifiers, terms, and what they carry. The formats
 * are specified in docs/reference/protocol.md.
 */
@Export(attribute = "x-internal:=true")
@Version("1.1.0")
@NullMarked
package dev.cantus.protocol;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
