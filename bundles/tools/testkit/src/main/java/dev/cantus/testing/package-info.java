/** Tests of applications, on a simulated bus in virtual time and with no OSGi framework. Start from {@link dev.cantus.testing.BusTest}. */
@NullMarked
package dev.cantus.testing;

import org.jspecify.annotations.NullMarked;
