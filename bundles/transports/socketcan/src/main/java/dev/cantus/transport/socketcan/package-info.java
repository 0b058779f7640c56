/** A Linux CAN interface as a bus. All but {@code LinuxKernel} and {@code JavaCanSocket} runs without a kernel. */
@NullMarked
package dev.cantus.transport.socketcan;

import org.jspecify.annotations.NullMarked;
