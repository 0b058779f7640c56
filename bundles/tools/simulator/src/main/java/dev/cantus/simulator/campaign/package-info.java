/** The fault campaign: random networks under random faults, judged by checkers that take no part in the protocol. */
@NullMarked
package dev.cantus.simulator.campaign;

import org.jspecify.annotations.NullMarked;
