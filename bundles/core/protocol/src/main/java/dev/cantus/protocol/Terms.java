package dev.cantus.protocol;

/** What a publisher asks of the bus. Times travel as whole microseconds, and are rounded down to them. */
public sealed interface Terms {
    /** The longest period, interval, deadline or expiry: a day. */
    long MAX_TIME_NS = 86_400_000_000_000L;

    /** The size of each hard or soft event, or the most of a bulk one. */
    int bytes();

    ChannelClass channelClass();

    /** Throws IllegalArgumentException unless an event may have this size. */
    default void checkSize(String subject, int size) {
        boolean bulk = this instanceof Bulk;
        if (bulk ? size > bytes() : size != bytes()) {
            throw new IllegalArgumentException("%s was announced with %s%d bytes, and this event has %d"
                    .formatted(subject, bulk ? "at most " : "", bytes(), size));
        }
    }

    /**
     * A periodic HRTEC.
     *
     * @param phaseNs the offset of its releases from cycle 0, or {@link #OPEN_PHASE} to let the master choose
     * @param priority an explicit fixed priority from 1, the most urgent, to 255; or 0 to leave it to the policy
     */
    record Periodic(int bytes, long periodNs, long deadlineNs, long phaseNs, int priority) implements Terms {
        public static final long OPEN_PHASE = -1;

        public Periodic {
            require(bytes >= 0 && bytes <= Bulk.MAX_BYTES, "the size is out of range");
            periodNs = time("period", periodNs);
            deadlineNs = time("deadline", deadlineNs);
            phaseNs = phaseNs < 0 ? OPEN_PHASE : phaseNs - phaseNs % 1000;
            require(deadlineNs <= periodNs, "the deadline is longer than the period");
            require(phaseNs < periodNs, "the phase is not shorter than the period");
            require(priority >= 0 && priority <= 255, "a priority is from 1 to 255");
        }

        @Override
        public ChannelClass channelClass() {
            return ChannelClass.HRT;
        }
    }

    /** A sporadic HRTEC. */
    record Sporadic(int bytes, long minIntervalNs, long deadlineNs) implements Terms {
        public Sporadic {
            require(bytes >= 0 && bytes <= Bulk.MAX_BYTES, "the size is out of range");
            minIntervalNs = time("minimum interval", minIntervalNs);
            deadlineNs = time("deadline", deadlineNs);
        }

        @Override
        public ChannelClass channelClass() {
            return ChannelClass.HRT;
        }
    }

    /**
     * An SRTEC.
     *
     * @param expiryNs the age at which an unsent event is dropped, or {@link #NO_EXPIRY}
     */
    record Soft(int bytes, long deadlineNs, long expiryNs) implements Terms {
        public static final long NO_EXPIRY = 0;

        public Soft {
            require(bytes >= 0 && bytes <= Bulk.MAX_BYTES, "the size is out of range");
            deadlineNs = time("deadline", deadlineNs);
            expiryNs = expiryNs == NO_EXPIRY ? NO_EXPIRY : time("expiry", expiryNs);
        }

        @Override
        public ChannelClass channelClass() {
            return ChannelClass.SRT;
        }
    }

    /**
     * An NRTEC.
     *
     * @param priority from 1, the most urgent, to {@link #LOWEST}
     */
    record Bulk(int bytes, int priority) implements Terms {
        public static final int MAX_BYTES = 16 << 20;
        public static final int NORMAL = 3;
        public static final int LOWEST = 5;

        public Bulk {
            require(bytes >= 0 && bytes <= MAX_BYTES, "an event has at most 16 MiB");
            require(priority >= 1 && priority <= LOWEST, "a priority is from 1 to 5");
        }

        @Override
        public ChannelClass channelClass() {
            return ChannelClass.NRT;
        }
    }

    private static long time(String what, long ns) {
        require(ns >= 1000 && ns <= MAX_TIME_NS, "the " + what + " must be from 1 us to 24 hours");
        return ns - ns % 1000;
    }

    private static void require(boolean condition, String otherwise) {
        if (!condition) {
            throw new IllegalArgumentException(otherwise);
        }
    }
}
