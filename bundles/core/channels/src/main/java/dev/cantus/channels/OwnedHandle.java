package dev.cantus.channels;

import dev.cantus.api.Handle;

/** A handle as the {@link Channels} that opened it holds it. */
interface OwnedHandle extends Handle {
    /**
     * The application has gone, so a handler that is still running is told to give up.
     *
     * @param giveUp false to leave its reservation with the master
     */
    void abandon(boolean giveUp);
}
