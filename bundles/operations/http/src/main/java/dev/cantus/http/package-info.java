/** What the gateway's HTTP server asks of the bundles that have something to serve. */
@Export(attribute = "x-internal:=true")
@Version("1.1.0")
@NullMarked
package dev.cantus.http;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
