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

    /** Asks for a stream to be admitted, or for the terms of one to be changed. */
    record Announce(Announcement announcement) implements Request {}

    /** Gives a stream up. */
    record Withdraw(int tag) implements Request {}

    /** A request with the number that its answer will repeat. */
    record Numbered(int id, Request request) {}
}
