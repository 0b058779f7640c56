/**
 * What the analyses in the packages below share: the streams that they take and the verdict that they give. All of them
 * are pure computation.
 */
@Export(attribute = "x-internal:=true")
@Version("1.1.0")
@NullMarked
package dev.cantus.scheduling.analysis;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
