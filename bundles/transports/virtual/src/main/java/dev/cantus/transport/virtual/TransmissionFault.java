package dev.cantus.transport.virtual;

import java.util.function.Predicate;

/** What goes wrong with one attempt to send a frame. Receivers are chosen by the names of their ports. */
public sealed interface TransmissionFault {
    /** The place from which an error costs the most time. */
    double LAST_BIT = 1;

    /**
     * Nobody gets the frame. An error frame follows the failing bit, and the sender tries again.
     *
     * @param place the failing bit, from 0 for the first to {@link #LAST_BIT}
     */
    record BitError(double place) implements TransmissionFault {
        public BitError {
            if (!(place >= 0 && place <= LAST_BIT)) {
                throw new IllegalArgumentException("a place in a frame is from 0 to 1, not " + place);
            }
        }
    }

    /** These receivers miss the frame, while the others get it and its sender takes it for sent. */
    record Omission(Predicate<String> receivers) implements TransmissionFault {}

    /** These receivers accept the frame before the others reject its last bit, and so get it again when it is resent. */
    record Duplication(Predicate<String> receivers) implements TransmissionFault {}
}
