/**
 * The slave services of FTT-CAN, for bundles that want them without event channels:
 * {@link dev.cantus.node.SynchronousMessaging} and {@link dev.cantus.node.AsynchronousMessaging}. There is one of each
 * for every bus, with the service property {@code bus}. Their streams are the ones that channels use, so either end
 * of a subject may be a channel.
 */
@Export
@Version("1.0.0")
@NullMarked
package dev.cantus.node;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
