package dev.cantus.protocol;

/**
 * The 29-bit identifier.
 *
 * <pre>
 *  28        21 20      14 13               0
 * +------------+----------+------------------+
 * |  priority  |   node   |       tag        |
 * +------------+----------+------------------+
 * </pre>
 */
public final class Identifier {
    /** How many node numbers there are, from 0. */
    public static final int NODES = 127;

    /** The node field of a node that has no number yet. */
    public static final int ANONYMOUS = 127;

    /** How many tags there are, from 0. */
    public static final int TAGS = 1 << 14;

    private Identifier() {}

    public static int of(int priority, int node, int tag) {
        return priority << 21 | node << 14 | tag;
    }

    public static int priority(int id) {
        return id >>> 21;
    }

    public static int node(int id) {
        return id >>> 14 & 0x7F;
    }

    public static int tag(int id) {
        return id & (TAGS - 1);
    }
}
