/**
 * Plain CAN devices, as a DBC file describes them: named signals in physical units, with or without a master on the
 * bus. Start from {@link dev.cantus.api.devices.Devices}. Threads, handles and faults are as in {@link dev.cantus.api}.
 */
@Export
@Version("1.1.0")
@NullMarked
package dev.cantus.api.devices;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
