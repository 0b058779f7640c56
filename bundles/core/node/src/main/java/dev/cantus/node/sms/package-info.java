/** The synchronous messaging system, which sends the periodic instances that a trigger names. */
@NullMarked
package dev.cantus.node.sms;

import org.jspecify.annotations.NullMarked;
