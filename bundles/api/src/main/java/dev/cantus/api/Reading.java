package dev.cantus.api;

import java.time.Duration;

/**
 * The latest event of a subject, with its temporal accuracy.
 *
 * @param sinceDelivery how long ago it was delivered, which for a periodic event is at its deadline
 * @param prompt its promptness: whether that is less than the subscription allows
 */
public record Reading(Event event, Duration sinceDelivery, boolean prompt) {
    /** Returns its refreshness: whether the publisher's value was new when it was sent. */
    public boolean fresh() {
        return event.fresh();
    }

    /** Returns whether it is both fresh and prompt, and so fit to control by. */
    public boolean current() {
        return prompt && fresh();
    }
}
