package dev.cantus.master.dispatch;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.CanFrame;
import dev.cantus.node.spi.FrameSource;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.control.Segments;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** The leader's notices, segment by segment. A state for the backups takes a third of the frames while answers wait. */
final class NoticeSource extends FrameSource {
    private static final int ANSWER_FRAMES_PER_STATE_FRAME = 2;

    private final ControlTurns turns;
    private final BusParameters bus;
    private final ControlQueues queues;
    private final int number;
    private ControlQueues.@Nullable Outgoing current;
    private boolean isState;
    private int noticesSent;
    private int segmentsSent;
    private int serial;

    /** How many frames of answers go before the next part of the state. */
    private int answerCredit;

    NoticeSource(ControlTurns turns, BusParameters bus, ControlQueues queues, int number) {
        this.turns = turns;
        this.bus = bus;
        this.queues = queues;
        this.number = number;
    }

    boolean isWaiting() {
        return !queues.answers.isEmpty() || !queues.stateParts.isEmpty();
    }

    @Override
    public int priority(long nowNs) {
        return Priority.MASTER;
    }

    /** After the control words. */
    @Override
    public long order(int ahead) {
        return 1;
    }

    @Override
    public long frameNs(BusParameters bus) {
        return bus.longestFrameNs();
    }

    @Override
    public boolean has(int ahead) {
        if (!turns.masterMaySend()) {
            return false;
        }
        if (current == null) {
            isState = queues.answers.isEmpty() || (answerCredit <= 0 && !queues.stateParts.isEmpty());
            current = queue().peek();
        }
        return current != null && segmentsSent + ahead < Segments.count(bus, notice());
    }

    @Override
    public void write(int ahead, int priority, BusParameters bus, CanFrame frame) {
        Segments.write(bus, priority, number, serial, notice(), segmentsSent + ahead, frame);
    }

    @Override
    public void sent(long endNs) {
        turns.onNoticeSent();
        answerCredit = isState ? answerCredit + ANSWER_FRAMES_PER_STATE_FRAME : Math.max(0, answerCredit - 1);
        if (++segmentsSent < Segments.count(bus, notice())) {
            return;
        }
        segmentsSent = 0;
        serial++;
        if (++noticesSent == requireNonNull(current).notices().size()) {
            turns.prefer(queue().remove().node());
            queues.answersSent.addAndGet(isState ? 0 : 1);
            noticesSent = 0;
            current = null;
        }
    }

    private byte[] notice() {
        return requireNonNull(current).notices().get(noticesSent);
    }

    private Queue<ControlQueues.Outgoing> queue() {
        return isState ? queues.stateParts : queues.answers;
    }
}
