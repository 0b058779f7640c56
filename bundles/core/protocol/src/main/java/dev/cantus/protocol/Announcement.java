package dev.cantus.protocol;

/**
 * One publisher's wish to publish a subject.
 *
 * @param ordinal tells apart the publishers of one subject on one node, from 0
 */
public record Announcement(String subject, int ordinal, Terms terms, Contexts contexts) {
    public static final int MAX_ORDINALS = 32;

    public Announcement {
        Names.check("subject", subject);
        if (ordinal < 0 || ordinal >= MAX_ORDINALS) {
            throw new IllegalArgumentException("a node has at most " + MAX_ORDINALS + " publishers of one subject");
        }
    }

    public Announcement(String subject, Terms terms) {
        this(subject, 0, terms, Contexts.NONE);
    }

    /** Returns the data in the frame of one hard or soft event. */
    public int frameBytes() {
        return StreamInfo.frameBytes(terms, contexts);
    }
}
