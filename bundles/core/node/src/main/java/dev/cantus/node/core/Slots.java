package dev.cantus.node.core;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.node.guardian.Guardian;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A node as its {@link Timekeeper} sees it: the counterpart of the {@link Sms} on a bus with no master. It knows what
 * each stream has to send, and nothing of when. All methods are for the bus thread.
 */
public final class Slots {

    private final Node node;
    private final List<Sender> pending = new ArrayList<>();

    private final CanFrame frame = new CanFrame();
    private final Gate gate = new Gate();
    private @Nullable Timekeeper keeper;
    private boolean running;

    Slots(Node node) {
        this.node = node;
    }

    /** Returns the node's number, or {@link Node#NO_NUMBER} if the plan does not have it. */
    public int number() {
        return node.number();
    }

    /** The node knows the time well enough to send, so its announcements and subscriptions are answered from now on. */
    public void run() {
        running = true;
    }

    /** Says that a round has started, for those who watch the node. */
    public void onRound(long round, long startNs) {
        node.station().onTrigger(round, startNs);
    }

    /** Says what is wrong with the node's timing, as the rest of a sentence that starts with its name, or that nothing is. */
    public void warn(String trouble) {
        node.station().oversight().onTiming(trouble);
    }

    public void count(Loss loss) {
        node.station().losses().add(loss, 1);
    }

    /** Lets frames that cannot be aborted be offered until this time. */
    public void openUntil(long closeNs) {
        gate.closeNs = closeNs;
        node.guardian().openUntil(closeNs);
    }

    /** Returns the period at which a stream of this node now runs, or {@link CanPort#NEVER} if it has no publisher. */
    public long periodNs(int tag) {
        StreamInfo stream = node.directory().ownStream(tag);
        return stream != null && stream.terms() instanceof Terms.Periodic terms ? terms.periodNs() : CanPort.NEVER;
    }

    /** Tells the publisher of a periodic stream that it is time to sample. */
    public void release(int tag) {
        if (node.directory().ownSender(tag) instanceof PeriodicSender sender) {
            sender.release();
        }
    }

    /** Offers a stream's latest value or oldest event, and returns false if it has none. */
    public boolean send(int tag, long releaseNs, long nowNs) {
        Sender sender = node.directory().ownSender(tag);
        withdraw(tag, nowNs);
        if (sender == null || !write(sender, releaseNs, nowNs)) {
            return false;
        }
        if (indexOf(tag) < 0) {
            node.guardian().openSlot(tag);
            if (node.port().offer(frame, Token.of(Token.SLOT, tag), nowNs)) {
                pending.add(sender);
                sender.slotTag = tag;
                if (sender instanceof QueuedSender queued) {
                    queued.queue().ahead++;
                }
                return true;
            }
        }
        keepBack(tag, Loss.SEND_FAILED);
        return true;
    }

    /** Lets a slot go by. A periodic instance is lost, and a sporadic event waits for the next. */
    public void keepBack(int tag, Loss cause) {
        if (node.directory().ownSender(tag) instanceof PeriodicSender sender) {
            sender.missed(cause);
        }
    }

    /**
     * Gives up a slot if another publisher's frame makes it needless, and returns whether it does: any fresh value of a
     * periodic subject, or the very event that waits here.
     */
    public boolean yieldTo(int tag, CanFrame other, long endNs) {
        Sender sender = node.directory().ownSender(tag);
        if (sender instanceof PeriodicSender periodic && Identifier.priority(other.id()) == Priority.FRESH) {
            periodic.yielded();
            return true;
        }
        return sender instanceof QueuedSender queued && queued.queue().dropIfSameAs(other, endNs);
    }

    /** Takes a stream's frame back, where that can be done. Only errors beyond the fault assumption leave one behind. */
    public void withdraw(int tag, long nowNs) {
        int token = Token.of(Token.SLOT, tag);
        if (indexOf(tag) >= 0 && node.port().abort(token, nowNs) && finish(token) instanceof PeriodicSender sender) {
            sender.missed(Loss.SEND_FAILED);
        }
    }

    /** Offers a frame that gives the time, in the place of any that is still waiting. */
    public void sendReference(CanFrame reference, long nowNs) {
        withdrawReference(nowNs);
        if (!node.isSendingTrigger()) {
            node.guardian().openSlot(Guardian.REFERENCE);
            node.sendTriggerPage(reference, nowNs);
        }
    }

    public void withdrawReference(long nowNs) {
        if (node.isSendingTrigger() && node.port().abort(Token.TRIGGER, nowNs)) {
            node.triggerPageLeft();
        }
    }

    /** Returns whether the node subscribes to anything, and so has a use for the ends of slots. */
    public boolean isWatching() {
        return node.directory().hasTopics();
    }

    /** A slot has ended: what came in it is delivered, and if nothing did though it had to, that is reported. */
    public void endSlot(StreamInfo stream, boolean expected, long startNs, long endNs) {
        Watch watch = node.directory().watchOf(stream);
        if (watch != null && expected) {
            watch.endInstance(startNs, endNs);
        } else if (watch != null) {
            watch.deliverHeld();
        }
    }

    /** Puts another timekeeper in charge. The streams that its plan has as they are run on. */
    public void handOver(Timekeeper successor, long nowNs) {
        FixedPlan old = plan();
        int oldNumber = number();
        keeper = successor;
        node.adopt(successor.plan());
        new Registrar(node, plan()).carryOver(old, oldNumber);
        successor.start(this, nowNs);
    }

    /** Puts a timekeeper in charge of a node that has forgotten all else, or with null takes it away. */
    void setKeeper(@Nullable Timekeeper first) {
        keeper = first;
        running = false;
        gate.closeNs = Long.MIN_VALUE;
    }

    boolean hasKeeper() {
        return keeper != null;
    }

    FixedPlan plan() {
        return keeper().plan();
    }

    Timekeeper keeper() {
        return requireNonNull(keeper);
    }

    Window window() {
        return gate;
    }

    boolean isRunning() {
        return running;
    }

    void onSent(int token, long endNs) {
        Sender sender = finish(token);
        if (sender instanceof PeriodicSender periodic) {
            periodic.sent(endNs);
        } else if (sender instanceof QueuedSender queued) {
            queued.queue().sent(endNs);
        }
    }

    void onDropped(int token) {
        Sender sender = finish(token);
        if (sender instanceof PeriodicSender periodic) {
            periodic.missed(Loss.SEND_FAILED);
        } else if (sender instanceof QueuedSender queued) {
            count(Loss.SEND_FAILED);
            queued.queue().dropped();
        }
    }

    private boolean write(Sender sender, long releaseNs, long nowNs) {
        BusParameters bus = plan().bus();
        if (sender instanceof PeriodicSender periodic && periodic.takeValue()) {
            periodic.write(bus, frame, periodic.isFresh(nowNs) ? Priority.FRESH : Priority.STALE, releaseNs);
            return true;
        }
        if (sender instanceof QueuedSender queued && queued.queue().has(0)) {
            queued.queue().write(0, queued.queue().priority(nowNs), bus, frame);
            return true;
        }
        return false;
    }

    private int indexOf(int tag) {
        for (int i = 0; i < pending.size(); i++) {
            if (pending.get(i).slotTag == tag) {
                return i;
            }
        }
        return -1;
    }

    private @Nullable Sender finish(int token) {
        int index = indexOf(Token.number(token));
        Sender sender = index < 0 ? null : pending.remove(index);
        if (sender instanceof QueuedSender queued) {
            queued.queue().ahead--;
        }
        return sender;
    }

    /** Where frames can be aborted, priority alone keeps them out of a hard frame's way, so it never closes. */
    private final class Gate implements Window {
        private long closeNs = Long.MIN_VALUE;

        @Override
        public BusParameters bus() {
            return plan().bus();
        }

        @Override
        public boolean isOpen() {
            return running;
        }

        @Override
        public long cutoffNs(Outlet outlet, int priority) {
            if (Priority.isSporadic(priority)) {
                return plan().isCalendar() ? Long.MIN_VALUE : CanPort.NEVER;
            }
            return bus().abortable() ? CanPort.NEVER : closeNs;
        }

        @Override
        public boolean mayContend(int number) {
            return true;
        }
    }
}
