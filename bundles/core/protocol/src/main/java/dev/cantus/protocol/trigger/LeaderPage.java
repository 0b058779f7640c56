package dev.cantus.protocol.trigger;

/**
 * The page that every trigger has where there are backup masters. It carries the update protocol: which update is
 * proposed, and the verdict on it in the very cycle in which all masters commit it.
 *
 * <pre>
 * rank:2  phase:2  revision:6  then, by phase:
 *   STEADY, PROPOSED  1:1  0:20  has digest:1  digest of the leader's tables:32
 *   ACCEPTED, REFUSED  hard window in us:24  cycles to a periodic stream's first release:30
 * </pre>
 *
 * <p>The revision counts the updates that have had a verdict, this one included.
 */
public final class LeaderPage {
    /** No word is 0. */
    public static final long NONE = 0;

    public static final int MAX_MASTERS = 4;
    public static final long NO_DIGEST = -1;

    private static final int REVISIONS = 64;
    private static final Phase[] PHASES = {Phase.STEADY, Phase.PROPOSED, Phase.ACCEPTED, Phase.REFUSED};

    public enum Phase {
        STEADY(0),
        /** The next update has been broadcast, and the leader waits for the backups to say that they have it. */
        PROPOSED(1),
        ACCEPTED(2),
        REFUSED(3);

        private final long code;

        Phase(long code) {
            this.code = code;
        }

        public boolean isVerdict() {
            return this == ACCEPTED || this == REFUSED;
        }
    }

    private LeaderPage() {}

    /** Returns the page of a cycle with no verdict. The digest has 32 bits, or is {@link #NO_DIGEST}. */
    public static long between(int rank, int revision, boolean proposed, long digest) {
        return head(rank, proposed ? Phase.PROPOSED : Phase.STEADY, revision)
                | 1L << 53
                | (digest == NO_DIGEST ? 0 : 1L << 32 | digest);
    }

    public static long verdict(int rank, int revision, boolean accepted, long hardWindowNs, long delayCycles) {
        return head(rank, accepted ? Phase.ACCEPTED : Phase.REFUSED, revision)
                | (hardWindowNs / 1000) << 30
                | delayCycles;
    }

    /** Returns the revision after one. They wrap, which the digest makes up for. */
    public static int next(int revision) {
        return (revision + 1) % REVISIONS;
    }

    /** Returns whether a page has had fewer verdicts than an earlier one. */
    public static boolean isBehind(long word, long earlier) {
        return word != NONE
                && earlier != NONE
                && Math.floorMod(revision(word) - revision(earlier), REVISIONS) >= 3 * REVISIONS / 4;
    }

    public static int rank(long word) {
        return (int) (word >>> 62);
    }

    public static Phase phase(long word) {
        return PHASES[(int) (word >>> 60) & 3];
    }

    public static int revision(long word) {
        return (int) (word >>> 54) & (REVISIONS - 1);
    }

    public static long digest(long word) {
        return phase(word).isVerdict() || (word & (1L << 32)) == 0 ? NO_DIGEST : word & 0xFFFFFFFFL;
    }

    public static long hardWindowNs(long verdict) {
        return (verdict >>> 30 & 0xFFFFFF) * 1000;
    }

    public static int delayCycles(long verdict) {
        return (int) verdict & ((1 << 30) - 1);
    }

    private static long head(int rank, Phase phase, int revision) {
        return (long) rank << 62 | phase.code << 60 | (long) revision << 54;
    }
}
