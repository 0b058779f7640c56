package dev.cantus.api;

/** Something that went wrong for a publisher or a subscription. Its {@code toString} is a sentence for a log. A later release may add kinds. */
public sealed interface Fault {
    /** Returns the subject that it concerns. */
    String subject();

    /**
     * The master said no, and the handle is of no further use.
     *
     * @param reason what does not fit and, where that is known, what would
     */
    record Refused(String subject, String reason) implements Fault {
        @Override
        public String toString() {
            return subject + " is refused: " + reason;
        }
    }

    /** The handle is out of service, and will resume by itself. */
    record Suspended(String subject, String reason) implements Fault {
        @Override
        public String toString() {
            return subject + " is suspended: " + reason;
        }
    }

    /**
     * For a subscriber: a periodic event has not come by its deadline, or a plain device has fallen silent.
     *
     * @param publisher the number of the node that should have sent it, or {@link Event#DEVICE}
     */
    record Missing(String subject, int publisher) implements Fault {
        @Override
        public String toString() {
            return publisher == Event.DEVICE
                    ? subject + " is missing: its device is silent"
                    : subject + " is missing an event from node " + publisher;
        }
    }

    /**
     * For a subscriber: a periodic publisher has closed, or has lost its stream. Its events are not expected any more, so
     * none will be reported {@link Missing}. The subscription stays, for the next publisher.
     *
     * @param publisher the number of its node
     */
    record Withdrawn(String subject, int publisher) implements Fault {
        @Override
        public String toString() {
            return subject + " is no longer published by node " + publisher;
        }
    }

    /** For a subscriber: a periodic event, which is delivered too, has a value that was not renewed in time. */
    record Stale(String subject, Event event) implements Fault {
        @Override
        public String toString() {
            return subject + " is stale from node " + event.publisher();
        }
    }

    /** For a publisher: an event was still unsent at its deadline. It stays in the queue, and may yet be {@link Expired}. */
    record DeadlineMissed(String subject, Event event) implements Fault {
        @Override
        public String toString() {
            return subject + " has an event that missed its deadline";
        }
    }

    /** For a publisher: a soft event was still unsent at its expiry, and is dropped. */
    record Expired(String subject, Event event) implements Fault {
        @Override
        public String toString() {
            return subject + " has an event that expired unsent";
        }
    }

    /**
     * Events were lost.
     *
     * @param count how often it happened since the last such fault; one time may cost several events
     */
    record Lost(String subject, Cause cause, long count) implements Fault {
        @Override
        public String toString() {
            return subject + " lost " + (count == 1 ? "an event" : count + " events") + ": " + cause.explanation;
        }
    }

    /** A handler threw. Its subscription or publisher goes on. */
    record HandlerFailed(String subject, Throwable thrown) implements Fault {
        @Override
        public String toString() {
            return subject + " has a handler that threw " + thrown;
        }
    }

    /** Why events were {@link Lost}. A later release may add causes. */
    enum Cause {
        /** The publisher's host woke too late for the hard window, so the frame was kept back. */
        HOST_LATE("the host woke too late for the hard window"),
        /** No trigger asked for a periodic event before its deadline: the master was late, or is away. */
        NO_TRIGGER("no trigger came for it"),
        /** The transport could not send a frame, or could not confirm it. */
        SEND_FAILED("the transport gave it up"),
        /** The event was still queued when its publisher was refused. */
        NO_STREAM("its publisher has no stream"),
        /** The event was queued past its deadline or expiry, and could not be reported by itself. */
        LATE("it was not sent in time"),
        /** Part of the event never came. */
        INCOMPLETE("part of it never came"),
        /** The event's checksum or length was wrong. */
        DAMAGED("it was damaged"),
        /** Too many large events were arriving at once for the memory that reassembly may take. */
        NO_MEMORY("there was no memory to reassemble it"),
        /** The gateway fell too far behind the bus. */
        OVERRUN("the gateway fell behind the bus"),
        /** The subscriber fell behind, and its oldest events were dropped. */
        QUEUE_FULL("the subscriber's queue was full"),
        /** The fault handler fell behind, and so many faults were dropped. */
        TOO_MANY_FAULTS("the fault handler fell behind, so their faults were dropped");

        private final String explanation;

        Cause(String explanation) {
            this.explanation = explanation;
        }
    }
}
