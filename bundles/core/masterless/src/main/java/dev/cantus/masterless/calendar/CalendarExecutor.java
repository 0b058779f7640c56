package dev.cantus.masterless.calendar;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.masterless.execution.PlanExecutor;
import dev.cantus.masterless.execution.ReferenceFrames;
import dev.cantus.masterless.plan.Plan;
import dev.cantus.masterless.plan.TimeSlot;
import dev.cantus.node.spi.Loss;
import dev.cantus.node.spi.Timekeeper.TimeSlots;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.control.ControlWord;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Plays a calendar on the shared clock. One node gives the time. When its references stop, the next node in the file
 * takes over with the time that it has kept, and so on round the list.
 *
 * <p>A reference goes at least once a round, and tells when the one before it ended. Each further node waits one
 * interval longer before it takes over.
 */
public final class CalendarExecutor extends PlanExecutor {

    private final SharedClock clock;
    private final int referenceTag;
    private final long firstReferenceNs;
    private final long intervalNs;
    private final @Nullable Heard[] redundant;
    private boolean sendsTime;

    private int timeSource = ReferenceFrames.NOBODY;
    private int sequence;
    private long referenceEndNs;
    private long silentSinceNs;

    /** The last frame of a subject with redundant publishers. */
    private static final class Heard {
        final CanFrame frame = new CanFrame();
        long endNs = Long.MIN_VALUE;
    }

    public CalendarExecutor(Plan plan, String nodeName) {
        super(plan, nodeName);
        List<TimeSlot> references = plan.timeSlots().stream()
                .filter(timeSlot -> timeSlot.use() == TimeSlot.Use.REFERENCE)
                .toList();
        this.clock = new SharedClock(plan.roundNs(), plan.skewNs());
        this.referenceTag = ReferenceFrames.tag(plan, digest);
        this.firstReferenceNs = references.isEmpty() ? 0 : references.get(0).startNs();
        this.intervalNs = plan.roundNs() / Math.max(1, references.size());
        this.redundant = new Heard[Identifier.TAGS];
        for (int i = 0; i < plan.reservations().size(); i++) {
            if (plan.reservations().get(i).redundant()) {
                redundant[plan.stream(i).tag()] = new Heard();
            }
        }
    }

    @Override
    public void start(TimeSlots nodePort, long nowNs) {
        super.start(nodePort, nowNs);
        silentSinceNs = nowNs;
    }

    @Override
    protected void hear(CanFrame seen, long endNs) {
        endTimeSlotsUpTo(endNs - 1);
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
            sendsTime = true;
            timeSource = ReferenceFrames.NOBODY;
            clock.set(nowNs, firstReferenceNs);
        }
        if (!isPlaying()) {
            playFrom(clock.globalNs(nowNs));
        }
        return play(nowNs);
    }

    @Override
    protected long localNs(long virtualNs) {
        return clock.localNs(virtualNs);
    }

    @Override
    protected void send(int index, long baseNs, long nowNs) {
        TimeSlot timeSlot = plan.timeSlots().get(index);
        boolean tooLate = nowNs > localNs(baseNs + lastStartNs(plan, timeSlot));
        if (timeSlot.use() == TimeSlot.Use.REFERENCE) {
            sendsTime |= nowNs - referenceEndNs > turn() * intervalNs + intervalNs / 2;
            if (sendsTime && !tooLate) {
                sendTime(nowNs);
            }
        } else if (isInUse(timeSlot) && !yields(timeSlot, baseNs)) {
            if (tooLate) {
                port().keepBack(tag(timeSlot), Loss.HOST_LATE);
            } else {
                port().send(tag(timeSlot), localNs(baseNs + timeSlot.releaseNs()), nowNs);
            }
        }
    }

    @Override
    protected boolean isExpected(TimeSlot timeSlot, long baseNs) {
        Heard heard = redundant[tag(timeSlot)];
        return super.isExpected(timeSlot, baseNs) && (heard == null || !covers(heard, timeSlot, baseNs));
    }

    private boolean yields(TimeSlot timeSlot, long baseNs) {
        Heard heard = redundant[tag(timeSlot)];
        return heard != null
                && Identifier.node(heard.frame.id()) != number
                && (plan.stream(timeSlot.stream()).terms() instanceof Terms.Sporadic || covers(heard, timeSlot, baseNs))
                && port().yieldTo(tag(timeSlot), heard.frame, heard.endNs);
    }

    private boolean covers(Heard heard, TimeSlot timeSlot, long baseNs) {
        return Identifier.node(heard.frame.id()) != timeSlot.node()
                && heard.endNs > localNs(baseNs + timeSlot.earliestNs());
    }

    /**
     * Returns after how long a silence this node starts a time of its own. Any node that has the time would by then
     * have taken over or sent a frame, and so would those that are before this one in the file.
     */
    private long listeningNs() {
        return (Math.min(plan.members(), plan.roundNs() / intervalNs) + 2 + number) * intervalNs;
    }

    /** Returns after how many missing references this node takes over. */
    private int turn() {
        return Math.floorMod(number - timeSource - 1, plan.members()) + 1;
    }

    private void sendTime(long nowNs) {
        long endNs = timeSource == ReferenceFrames.NOBODY
                ? 0
                : Math.floorMod(clock.globalNs(referenceEndNs), plan.roundNs());
        long word = ReferenceFrames.word((sequence + 1) % ReferenceFrames.SEQUENCES, timeSource, endNs);
        port().sendReference(ReferenceFrames.reference(plan.bus(), number, referenceTag, word, frame), nowNs);
    }

    private void onReference(CanFrame reference, long endNs) {
        int sender = Identifier.node(reference.id());
        if (Identifier.tag(reference.id()) != referenceTag || reference.length() != Long.BYTES) {
            onForeignFrame(sender, endNs);
            return;
        }
        if (sendsTime ? sender > number : sender == number) {
            return; // Of two time sources, the one that is first in the file goes on.
        }
        sendsTime = sender == number;
        long word = ControlWord.word(reference);
        boolean pairs = timeSource != ReferenceFrames.NOBODY
                && ReferenceFrames.previousSender(word) == timeSource
                && ReferenceFrames.sequence(word) == (sequence + 1) % ReferenceFrames.SEQUENCES;
        if (pairs && !sendsTime && !clock.correct(referenceEndNs, ReferenceFrames.previousEndNs(word))) {
            port().count(Loss.OUT_OF_STEP);
        }

        timeSource = sender;
        sequence = ReferenceFrames.sequence(word);
        referenceEndNs = endNs;
    }
}
