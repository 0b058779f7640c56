package dev.cantus.protocol;

/**
 * What a node asks of the master. A node has one request open at a time and repeats it until it is answered, so each
 * is safe to carry out twice.
 */
public sealed interface Request {
    /** Tells the name behind a node number. */
    record Hello(String name) implements Request {
        public Hello {
            Names.check("node name", name);
        }
    }

    /** Asks for a subject's tag and streams. */
    record Subscribe(String subject) implements Request {
        public Subscribe {
            Names.check("subject", subject);
        }
    }

    /** Asks for a stream to be admitted. */
    record Announce(Announcement announcement) implements Request {}

    /** Gives a stream up. */
    record Withdraw(int tag) implements Request {}

    /**
     * Asks for new times for a running stream.
     *
     * @param intervalNs its period or minimum interval, or {@link #KEEP}
     * @param deadlineNs its deadline, or {@link #KEEP}: one that was as long as the period or interval then stays so
     */
    record Change(Target target, long intervalNs, long deadlineNs) implements Request {
        public static final long KEEP = 0;

        /** Returns a stream's terms with this change, or throws IllegalArgumentException with why there are none. */
        public Terms applyTo(Terms now, Terms asked) {
            if (now instanceof Terms.Periodic t) {
                long periodNs = intervalNs == KEEP ? t.periodNs() : intervalNs;
                long keptNs = t.deadlineNs() == t.periodNs() ? periodNs : Math.min(t.deadlineNs(), periodNs);
                long phaseNs = ((Terms.Periodic) asked).phaseNs();
                return new Terms.Periodic(
                        t.bytes(),
                        periodNs,
                        deadlineNs == KEEP ? keptNs : deadlineNs,
                        phaseNs < 0 ? phaseNs : phaseNs % periodNs,
                        t.priority());
            }
            if (now instanceof Terms.Sporadic t) {
                long minIntervalNs = intervalNs == KEEP ? t.minIntervalNs() : intervalNs;
                long keptNs = t.deadlineNs() == t.minIntervalNs() ? minIntervalNs : t.deadlineNs();
                return new Terms.Sporadic(t.bytes(), minIntervalNs, deadlineNs == KEEP ? keptNs : deadlineNs);
            }
            if (now instanceof Terms.Soft t && intervalNs == KEEP) {
                return new Terms.Soft(t.bytes(), deadlineNs == KEEP ? t.deadlineNs() : deadlineNs, t.expiryNs());
            }
            throw new IllegalArgumentException(
                    target.subject() + " is " + now.channelClass().label() + ", which has no such time");
        }
    }

    /** Asks for a stream to be taken from its publisher. */
    record Remove(Target target) implements Request {}

    /** Asks for the device that has joined under one name to take the number and the streams of a node that has gone. */
    record Replace(String node, String successor) implements Request {
        public Replace {
            Names.check("node name", node);
            Names.check("node name", successor);
        }
    }

    /**
     * Names a stream.
     *
     * @param publisher a node's name; {@link #ANY} where the subject has one stream; or {@link #OWN}
     */
    record Target(String subject, String publisher, int ordinal) {
        public static final String ANY = "";

        /** Says that the stream's own publisher asks. No node can have this name. */
        public static final String OWN = " ";

        public Target {
            Names.check("subject", subject);
            if (!publisher.equals(ANY) && !publisher.equals(OWN)) {
                Names.check("node name", publisher);
            }
        }

        public boolean isOwn() {
            return publisher.equals(OWN);
        }
    }

    /** A request with the number that its answer will repeat. */
    record Numbered(int id, Request request) {}
}
