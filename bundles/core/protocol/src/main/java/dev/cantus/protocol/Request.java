package dev.cantus.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cantus.can.CanController;
import java.util.List;

/**
 * What a node asks of the master. A node has one request open at a time and repeats it until it is answered, so each
 * is safe to carry out twice.
 */
public sealed interface Request {
    /** Returns whether release 1.1 has added it. An older master would never answer it. */
    default boolean isAdded() {
        return this instanceof Holds
                || this instanceof Restore
                || this instanceof RestorePolicy
                || this instanceof ForgetNode
                || this instanceof ForgetSubject
                || this instanceof Browse
                || this instanceof Subscriptions
                || this instanceof Preview
                || (this instanceof Announce announce
                        && announce.announcement().contexts().needsNewerMaster());
    }

    /**
     * Tells the name behind a node number.
     *
     * @param leased whether the node keeps to a lease, answers a census and reads {@link HeldStream}s
     */
    record Hello(String name, boolean leased, CanController controller) implements Request {
        public Hello {
            Names.check("node name", name);
        }

        public Hello(String name, boolean leased) {
            this(name, leased, CanController.BACK_TO_BACK);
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

    /** Answers a {@link Notice.Census} with tags that the node uses, in ascending order. The last part says so. */
    record Holds(long census, boolean last, List<Integer> tags) implements Request {
        public static final int MAX_TAGS = 64;

        public Holds {
            tags = List.copyOf(tags);
            if (tags.stream().anyMatch(tag -> tag < 0 || tag >= Identifier.TAGS)) {
                throw new IllegalArgumentException("a tag is out of range");
            }
        }
    }

    /** From a master that has returned: asks for times that it has stored for a node's stream, and the leader lacks. */
    record Restore(long identity, Announcement asked, long intervalNs, long deadlineNs) implements Request {
        public Restore {
            if (identity <= 0 || identity >= 1L << 48) {
                throw new IllegalArgumentException("an identity is out of range");
            }
        }
    }

    /** From a master that has returned: asks for the policy that it has stored. */
    record RestorePolicy(String name) implements Request {
        public RestorePolicy {
            Names.check("policy name", name);
        }
    }

    /** Asks for the number and the streams of a node that has gone to be taken back. */
    record ForgetNode(String name) implements Request {
        public ForgetNode {
            Names.check("node name", name);
        }
    }

    /** Asks for a subject's tags to be taken back, unless a node still uses them. */
    record ForgetSubject(String subject) implements Request {
        public ForgetSubject {
            Names.check("subject", subject);
        }
    }

    /** Asks for the next {@link DirectoryPage} about the subjects that start with a prefix. Only an empty prefix gets the nodes' names. */
    record Browse(String prefix, long edition, long version) implements Request {}

    /** Tells the master, while its directory is being read, how the node's subscriptions have changed. */
    record Subscriptions(List<Entry> entries) implements Request {
        /** The layout is the one that a subscriber expects, or an empty text. */
        public record Entry(int tag, boolean subscribed, String layout) {
            public Entry {
                if (tag < 0 || tag >= Identifier.TAGS || layout.getBytes(UTF_8).length > Contexts.MAX_BYTES) {
                    throw new IllegalArgumentException("a subscription's tag or layout is out of range");
                }
            }
        }

        public Subscriptions {
            entries = List.copyOf(entries);
        }
    }

    /** Asks how an announcement or a change would be answered now. It changes nothing. */
    record Preview(Request request) implements Request {
        public Preview {
            if (!(request instanceof Announce || request instanceof Change)) {
                throw new IllegalArgumentException("only an announcement or a change has a preview");
            }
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
