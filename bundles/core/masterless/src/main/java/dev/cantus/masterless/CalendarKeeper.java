package dev.cantus.masterless;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.masterless.plan.Plan;
import dev.cantus.masterless.plan.Slot;
import dev.cantus.node.core.Loss;
import dev.cantus.node.core.Slots;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Signal;
import dev.cantus.protocol.Terms;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Plays a calendar on the shared clock. One node gives the time. When its references stop, the next node in the file
 * takes over with the time that it has kept, and so on round the list.
 *
 * <p>A reference goes at least once a round, and tells when the one before it ended. Each further node waits one
 * interval longer before it takes over.
 */
final class CalendarKeeper extends Keeper {

    private final SharedClock clock;
    private final int referenceTag;
    private final long firstReferenceNs;
    private final long intervalNs;
    private final @Nullable Heard[] redundant;
    private boolean giving;

    private int giver = TimeFrame.NOBODY;
    private int sequence;
    private long referenceEndNs;
    private long silentSinceNs;

    /** The last frame of a subject with redundant publishers. */
    private static final class Heard {
        final CanFrame frame = new CanFrame();
        long endNs = Long.MIN_VALUE;
    }

    CalendarKeeper(Plan plan, String nodeName) {
        super(plan, nodeName);
        List<Slot> references = plan.slots().stream()
                .filter(slot -> slot.use() == Slot.Use.REFERENCE)
                .toList();
        this.clock = new SharedClock(plan.roundNs(), plan.skewNs());
        this.referenceTag = TimeFrame.tag(plan, digest);
        this.firstReferenceNs = references.isEmpty() ? 0 : references.get(0).startNs();
        this.intervalNs = plan.roundNs() / Math.max(1, references.size());
        this.redundant = new Heard[Identifier.TAGS];
        for (int i = 0; i < plan.bookings().size(); i++) {
            if (plan.bookings().get(i).redundant()) {
                redundant[plan.stream(i).tag()] = new Heard();
            }
        }
    }

    @Override
    public void start(Slots ofNode, long nowNs) {
        super.start(ofNode, nowNs);
        silentSinceNs = nowNs;
    }

    @Override
    public void onFrame(CanFrame seen, long endNs) {
        endSlotsUpTo(endNs - 1);
        silentSinceNs = endNs;
        Heard heard = redundant[Identifier.tag(seen.id())];
        if (Identifier.priority(seen.id()) == Priority.TRIGGER) {
            onReference(seen, endNs);
        } else if (heard != null) {
            heard.frame.copyFrom(seen);
            heard.endNs = endNs;
        }
    }

    @Override
    public long work(long nowNs) {
        if (!clock.isSet()) {
            long startNs = number < plan.members() ? silentSinceNs + listeningNs() : CanPort.NEVER;
            if (nowNs < startNs) {
                return startNs;
            }
            giving = true;
            giver = TimeFrame.NOBODY;
            clock.set(nowNs, firstReferenceNs);
        }
        if (!isPlaying()) {
            playFrom(clock.globalNs(nowNs));
        }
        return play(nowNs);
    }

    @Override
    long localNs(long virtualNs) {
        return clock.localNs(virtualNs);
    }

    @Override
    void send(int index, long baseNs, long nowNs) {
        Slot slot = plan.slots().get(index);
        boolean tooLate = nowNs > localNs(baseNs + lastStartNs(plan, slot));
        if (slot.use() == Slot.Use.REFERENCE) {
            giving |= nowNs - referenceEndNs > turn() * intervalNs + intervalNs / 2;
            if (giving && !tooLate) {
                giveTime(nowNs);
            }
        } else if (isInUse(slot) && !yields(slot, baseNs)) {
            if (tooLate) {
                slots().keepBack(tag(slot), Loss.HOST_LATE);
            } else {
                slots().send(tag(slot), localNs(baseNs + slot.releaseNs()), nowNs);
            }
        }
    }

    @Override
    boolean isExpected(Slot slot, long baseNs) {
        Heard heard = redundant[tag(slot)];
        return super.isExpected(slot, baseNs) && (heard == null || !covers(heard, slot, baseNs));
    }

    private boolean yields(Slot slot, long baseNs) {
        Heard heard = redundant[tag(slot)];
        return heard != null
                && Identifier.node(heard.frame.id()) != number
                && (plan.stream(slot.stream()).terms() instanceof Terms.Sporadic || covers(heard, slot, baseNs))
                && slots().yieldTo(tag(slot), heard.frame, heard.endNs);
    }

    private boolean covers(Heard heard, Slot slot, long baseNs) {
        return Identifier.node(heard.frame.id()) != slot.node() && heard.endNs > localNs(baseNs + slot.earliestNs());
    }

    /**
     * Returns after how long a silence this node starts a time of its own. Any node that has the time would by then have
     * taken over or sent a frame, and so would those that are before this one in the file.
     */
    private long listeningNs() {
        return (Math.min(plan.members(), plan.roundNs() / intervalNs) + 2 + number) * intervalNs;
    }

    /** Returns after how many missing references this node takes over. */
    private int turn() {
        return Math.floorMod(number - giver - 1, plan.members()) + 1;
    }

    private void giveTime(long nowNs) {
        long endNs = giver == TimeFrame.NOBODY ? 0 : Math.floorMod(clock.globalNs(referenceEndNs), plan.roundNs());
        long word = TimeFrame.word((sequence + 1) % TimeFrame.SEQUENCES, giver, endNs);
        slots().sendReference(TimeFrame.reference(plan.bus(), number, referenceTag, word, frame), nowNs);
    }

    private void onReference(CanFrame reference, long endNs) {
        int sender = Identifier.node(reference.id());
        if (Identifier.tag(reference.id()) != referenceTag || reference.length() != Long.BYTES) {
            onStranger(sender, endNs);
            return;
        }
        if (giving ? sender > number : sender == number) {
            return; // Of two givers, the one that is first in the file goes on.
        }
        giving = sender == number;
        long word = Signal.word(reference);
        boolean pairs = giver != TimeFrame.NOBODY
                && TimeFrame.previousSender(word) == giver
                && TimeFrame.sequence(word) == (sequence + 1) % TimeFrame.SEQUENCES;
        if (pairs && !giving && !clock.correct(referenceEndNs, TimeFrame.previousEndNs(word))) {
            slots().count(Loss.OUT_OF_STEP);
        }

        giver = sender;
        sequence = TimeFrame.sequence(word);
        referenceEndNs = endNs;
    }
}
