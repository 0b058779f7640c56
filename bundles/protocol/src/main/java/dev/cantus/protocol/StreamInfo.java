package dev.cantus.protocol;

/**
 * An admitted stream, as the master describes it to its publisher and its subscribers.
 *
 * @param tag the tag of its frames. It is the subject's tag, except for a node's further publishers of one subject:
 *     each of those gets another, so that node and tag always name one stream.
 * @param terms as admitted: the times of a periodic stream are whole cycles
 * @param slot the bit of a periodic stream in the trigger
 * @param firstCycle the first release of a periodic stream; for a sporadic one, the cycle from which it is guaranteed
 */
public record StreamInfo(int node, int tag, int subjectTag, Terms terms, Contexts contexts, int slot, long firstCycle) {
    public StreamInfo {
        if (node >= Identifier.NODES
                || tag >= Identifier.TAGS
                || subjectTag >= Identifier.TAGS
                || (node | tag | subjectTag | slot) < 0) {
            throw new IllegalArgumentException("a stream's node, tag or slot is out of range");
        }
    }

    /** Returns the data in the frame of one hard or soft event. */
    public int frameBytes() {
        return frameBytes(terms, contexts);
    }

    static int frameBytes(Terms terms, Contexts contexts) {
        return terms.bytes() + (contexts.choices().isEmpty() ? 0 : 1);
    }
}
