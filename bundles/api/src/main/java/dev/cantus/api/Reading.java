package dev.cantus.api;

import java.time.Duration;

/**
 * The latest event of a subject, with its temporal accuracy. It is current if it is both fresh and prompt.
 *
 * @param age how long ago it was delivered
 * @param prompt its promptness: whether that is less than the subscription allows
 */
public record Reading(Event event, Duration age, boolean prompt) {
    /** Returns its refreshness: whether the publisher's value was new when it was sent. */
    public boolean fresh() {
        return event.fresh();
    }
}
