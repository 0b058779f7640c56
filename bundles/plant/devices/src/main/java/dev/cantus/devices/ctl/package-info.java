/** The commands of {@code ctl} that work with frames: {@code devices} and {@code write}, and three that need no DBC file. */
@NullMarked
package dev.cantus.devices.ctl;

import org.jspecify.annotations.NullMarked;
