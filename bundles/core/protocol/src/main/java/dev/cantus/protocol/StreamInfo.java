package dev.cantus.protocol;

import dev.cantus.can.CanFrame;
import java.util.Arrays;
import java.util.Optional;

/**
 * An admitted stream, as the master describes it to its publisher and its subscribers.
 *
 * @param tag the tag of its frames. It is the subject's tag, except for a node's further publishers of one subject:
 *     each of those gets another, so that node and tag always name one stream.
 * @param terms as admitted: the times of a periodic stream are whole cycles
 * @param slot the bit of a periodic stream in the trigger; for a sporadic one, the burst of its node that it relies on
 * @param firstCycle the first release of a periodic stream; for a sporadic one, the cycle from which it is guaranteed
 * @param supportEnd a periodic instance that is released before this cycle goes in the asynchronous window
 */
public record StreamInfo(
        int node, int tag, int subjectTag, Terms terms, Contexts contexts, int slot, long firstCycle, long supportEnd) {
    public StreamInfo {
        if (node >= Identifier.NODES
                || tag >= Identifier.TAGS
                || subjectTag >= Identifier.TAGS
                || (node | tag | subjectTag | slot) < 0) {
            throw new IllegalArgumentException("a stream's node, tag or slot is out of range");
        }
    }

    /** Describes a stream that needs no support period. */
    public StreamInfo(int node, int tag, int subjectTag, Terms terms, Contexts contexts, int slot, long firstCycle) {
        this(node, tag, subjectTag, terms, contexts, slot, firstCycle, 0);
    }

    /** Returns whether the other is this very stream, perhaps with other times. */
    public boolean isSameStreamAs(StreamInfo other) {
        return node == other.node
                && tag == other.tag
                && subjectTag == other.subjectTag
                && (slot == other.slot || terms instanceof Terms.Sporadic)
                && terms.getClass() == other.terms.getClass()
                && terms.bytes() == other.terms.bytes()
                && contexts.equals(other.contexts);
    }

    /** Returns the payload in one of its frames, unless that is a fragment or an empty frame. */
    public Optional<byte[]> payloadOf(CanFrame frame) {
        return !(terms instanceof Terms.Bulk) && frame.length() == CanFrame.paddedLength(frameBytes())
                ? Optional.of(Arrays.copyOf(frame.data(), terms.bytes()))
                : Optional.empty();
    }

    /** Returns the data in the frame of one hard or soft event. */
    public int frameBytes() {
        return frameBytes(terms, contexts);
    }

    public static int frameBytes(Terms terms, Contexts contexts) {
        return terms.bytes() + (contexts.choices().isEmpty() ? 0 : 1);
    }
}
