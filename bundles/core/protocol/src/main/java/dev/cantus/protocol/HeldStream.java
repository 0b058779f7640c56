package dev.cantus.protocol;

import java.util.Optional;

/**
 * A hard stream that the master still holds for a node which has just said hello. It is about a fifth of the size of an
 * announcement with its answer, and tells the subject's subscribers too.
 *
 * @param subjectHash see {@link #hash}
 * @param terms as admitted, but a periodic stream's times count cycles as if they were microseconds
 */
public record HeldStream(long subjectHash, int tag, Terms terms, int slot, long firstCycle) {
    private static final long US = 1000;
    private static final int HASH_BITS = 42;

    public HeldStream {
        if (tag >= Identifier.TAGS
                || terms.channelClass() != ChannelClass.HRT
                || (terms instanceof Terms.Periodic t && t.periodNs() > Integer.MAX_VALUE * US)) {
            throw new IllegalArgumentException("a held stream is out of range");
        }
    }

    /** Returns the short form of a stream, unless it needs a full description in this cycle. */
    public static Optional<HeldStream> of(Roster.Entry entry, long cycleNs, long cycle) {
        StreamInfo stream = entry.stream();
        if (stream.terms().channelClass() != ChannelClass.HRT
                || entry.changed()
                || entry.asked().ordinal() > 0
                || !stream.contexts().equals(Contexts.NONE)
                || stream.supportEnd() > cycle) {
            return Optional.empty();
        }
        Terms terms = stream.terms() instanceof Terms.Periodic t
                ? new Terms.Periodic(
                        t.bytes(),
                        t.periodNs() / cycleNs * US,
                        t.deadlineNs() / cycleNs * US,
                        Terms.Periodic.OPEN_PHASE,
                        t.priority())
                : stream.terms();
        return Optional.of(
                new HeldStream(hash(entry.asked().subject()), stream.tag(), terms, stream.slot(), stream.firstCycle()));
    }

    /** Returns the first 42 bits of a subject's SHA-256. */
    public static long hash(String subject) {
        return Names.digest(subject) >>> (Long.SIZE - HASH_BITS);
    }

    /** Returns it in full, or nothing if its times make no sense on a bus with this cycle. */
    public Optional<StreamInfo> stream(int node, long cycleNs) {
        Terms admitted = terms;
        if (terms instanceof Terms.Periodic t) {
            long period = t.periodNs() / US;
            if (period > Terms.MAX_TIME_NS / cycleNs) {
                return Optional.empty();
            }
            admitted = new Terms.Periodic(
                    t.bytes(),
                    period * cycleNs,
                    t.deadlineNs() / US * cycleNs,
                    firstCycle % period * cycleNs,
                    t.priority());
        }
        return node >= Identifier.NODES
                ? Optional.empty()
                : Optional.of(new StreamInfo(node, tag, tag, admitted, Contexts.NONE, slot, firstCycle));
    }

    /** Returns whether the master would answer an announcement with this very stream. */
    public boolean answers(Announcement asked, long cycleNs) {
        if (asked.ordinal() > 0 || !asked.contexts().equals(Contexts.NONE) || hash(asked.subject()) != subjectHash) {
            return false;
        }
        if (!(asked.terms() instanceof Terms.Periodic wanted && terms instanceof Terms.Periodic held)) {
            return asked.terms().equals(terms);
        }
        long period = held.periodNs() / US;
        return wanted.bytes() == held.bytes()
                && wanted.priority() == held.priority()
                && wanted.periodNs() / cycleNs == period
                && wanted.deadlineNs() / cycleNs == held.deadlineNs() / US
                && (wanted.phaseNs() == Terms.Periodic.OPEN_PHASE
                        || Math.floorMod(wanted.phaseNs() / cycleNs - firstCycle, period) == 0);
    }
}
