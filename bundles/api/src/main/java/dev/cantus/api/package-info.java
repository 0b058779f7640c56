/**
 * Publish and subscribe by subject, on hard, soft and non real-time channels. An application imports only
 * this and, for plain CAN devices, {@code dev.cantus.api.devices}.
 * Start from {@link dev.cantus.api.EventChannels}.
 *
 * <p>Everything here may be used from any thread. The handlers of one publisher or subscription are called one at a
 * time, on a thread that serves no other meanwhile, so a handler that blocks or throws harms only its own.
 */
@Export
@Version("1.1.0")
@NullMarked
package dev.cantus.api;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
