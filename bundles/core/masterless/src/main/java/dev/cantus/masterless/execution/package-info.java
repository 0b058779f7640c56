/**
 * What a calendar and a chain share: stepping through a plan round after round, telling the node when its frames may
 * go, and the frames that give the time.
 */
@NullMarked
package dev.cantus.masterless.execution;

import org.jspecify.annotations.NullMarked;
