/** The asynchronous messaging system, which sends sporadic, soft and bulk events and control frames by priority. */
@NullMarked
package dev.cantus.node.ams;

import org.jspecify.annotations.NullMarked;
