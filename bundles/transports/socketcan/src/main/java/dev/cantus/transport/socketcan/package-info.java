/** A Linux CAN interface as a bus. All but {@code Linux} and {@code JavaCanSocket} runs without a kernel. */
@NullMarked
package dev.cantus.transport.socketcan;

import org.jspecify.annotations.NullMarked;
