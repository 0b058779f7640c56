/**
 * Compares today's build with each {@link dev.cantus.itests.release.Release}: its API, names, manual, homes and wire.
 * A failure here means that a change would break a user who upgrades.
 */
package dev.cantus.itests.release;
