package dev.cantus.node.plan;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import dev.cantus.node.ams.AmsSender;
import dev.cantus.node.binding.AbstractSender;
import dev.cantus.node.binding.PendingRequest;
import dev.cantus.node.binding.RequestQueue;
import dev.cantus.node.binding.SenderTable;
import dev.cantus.node.cycle.AsynchronousWindow;
import dev.cantus.node.cycle.FrameToken;
import dev.cantus.node.cycle.NodeState;
import dev.cantus.node.cycle.TriggerTransmitter;
import dev.cantus.node.guardian.Guardian;
import dev.cantus.node.sms.SmsSender;
import dev.cantus.node.spi.FrameSource;
import dev.cantus.node.spi.Loss;
import dev.cantus.node.spi.Membership;
import dev.cantus.node.spi.Timekeeper;
import dev.cantus.node.subscription.StreamConsumer;
import dev.cantus.node.subscription.SubscriptionTable;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.grants.FixedPlan;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The counterpart of the SMS on a bus with no master: sends a stream's frame when the {@link Timekeeper} says. */
public final class SlotTransmitter implements Timekeeper.TimeSlots {

    private final NodeState node;
    private final Guardian guardian;
    private final TriggerTransmitter references;
    private final SenderTable senders;
    private final SubscriptionTable subscriptions;
    private final Consumer<String> warnings;
    private final List<AbstractSender> pending = new ArrayList<>();

    /** The tag of each pending frame, which may outlast its stream. */
    private int[] pendingTags = new int[CanTransport.MIN_QUEUE_FRAMES];

    private final CanFrame frame = new CanFrame();
    private final OpenWindow window = new OpenWindow();
    private @Nullable Timekeeper keeper;
    private boolean running;

    public SlotTransmitter(
            NodeState node,
            Guardian guardian,
            TriggerTransmitter references,
            SenderTable senders,
            SubscriptionTable subscriptions,
            Consumer<String> warnings) {
        this.node = node;
        this.guardian = guardian;
        this.references = references;
        this.senders = senders;
        this.subscriptions = subscriptions;
        this.warnings = warnings;
    }

    @Override
    public int number() {
        return node.number();
    }

    @Override
    public void run() {
        running = true;
    }

    @Override
    public void onRound(long round, long startNs) {
        node.onTrigger(round, startNs);
    }

    @Override
    public void warn(String trouble) {
        warnings.accept(trouble);
    }

    @Override
    public void count(Loss loss) {
        node.losses().add(loss, 1);
    }

    @Override
    public void openUntil(long closeNs) {
        window.closeNs = closeNs;
        window.owned = false;
        guardian.openUntil(closeNs, 1);
    }

    @Override
    public void ownUntil(long drainedByNs) {
        window.closeNs = drainedByNs - window.frameNs();
        window.owned = true;
        guardian.openUntil(window.closeNs, CanTransport.MIN_QUEUE_FRAMES);
    }

    @Override
    public long periodNs(int tag) {
        StreamInfo stream = senders.ownStream(tag);
        return stream != null && stream.terms() instanceof Terms.Periodic terms ? terms.periodNs() : CanPort.NEVER;
    }

    @Override
    public void release(int tag) {
        if (senders.ownSender(tag) instanceof SmsSender sender) {
            sender.release(node.nowNs());
        }
    }

    @Override
    public boolean send(int tag, long releaseNs, long nowNs) {
        AbstractSender sender = senders.ownSender(tag);
        withdraw(tag, nowNs);
        if (sender == null || !write(sender, releaseNs, nowNs)) {
            return false;
        }
        if (indexOf(tag) < 0) {
            guardian.openSlot(tag);
            if (guardian.offer(frame, FrameToken.of(FrameToken.SLOT, tag), nowNs)) {
                pendingTags = pending.size() < pendingTags.length
                        ? pendingTags
                        : Arrays.copyOf(pendingTags, 2 * pending.size());
                pendingTags[pending.size()] = tag;
                pending.add(sender);
                if (sender instanceof AmsSender queued) {
                    queued.queue().onEntered();
                }
                return true;
            }
        }
        keepBack(tag, Loss.SEND_FAILED);
        return true;
    }

    @Override
    public void keepBack(int tag, Loss cause) {
        if (senders.ownSender(tag) instanceof SmsSender sender) {
            sender.missed(cause);
        }
    }

    @Override
    public boolean yieldTo(int tag, CanFrame other, long endNs) {
        AbstractSender sender = senders.ownSender(tag);
        if (sender instanceof SmsSender periodic && Identifier.priority(other.id()) == Priority.FRESH) {
            periodic.yielded();
            return true;
        }
        return sender instanceof AmsSender queued && queued.queue().dropIfSameAs(other, endNs);
    }

    @Override
    public void withdraw(int tag, long nowNs) {
        int token = FrameToken.of(FrameToken.SLOT, tag);
        if (indexOf(tag) >= 0 && guardian.abort(token, nowNs) && finish(token) instanceof SmsSender sender) {
            sender.missed(Loss.SEND_FAILED);
        }
    }

    @Override
    public void sendReference(CanFrame reference, long nowNs) {
        withdrawReference(nowNs);
        if (!references.isSending()) {
            guardian.openSlot(Guardian.REFERENCE);
            references.send(reference, nowNs);
        }
    }

    @Override
    public void withdrawReference(long nowNs) {
        references.withdraw(nowNs);
    }

    @Override
    public boolean isWatching() {
        return !subscriptions.isEmpty();
    }

    @Override
    public void endSlot(StreamInfo stream, boolean expected, long startNs, long endNs) {
        StreamConsumer consumer = subscriptions.consumerOf(stream);
        if (consumer != null && expected) {
            consumer.endInstance(startNs, endNs);
        } else if (consumer != null) {
            consumer.deliverHeld();
        }
    }

    @Override
    public void handOver(Timekeeper successor, long nowNs) {
        FixedPlan old = plan();
        int oldNumber = number();
        keeper = successor;
        adopt(successor.plan());
        binder().carryOver(old, oldNumber);
        successor.start(this, nowNs);
    }

    /** Puts a timekeeper in charge of a node that has forgotten all else, or with null takes it away. */
    public void setKeeper(@Nullable Timekeeper first) {
        keeper = first;
        running = false;
        window.closeNs = Long.MIN_VALUE;
        warnings.accept("");
        if (first == null) {
            guardian.heedMaster();
        } else {
            adopt(first.plan());
            first.start(this, node.nowNs());
        }
    }

    public boolean hasKeeper() {
        return keeper != null;
    }

    FixedPlan plan() {
        return keeper().plan();
    }

    public Timekeeper keeper() {
        return requireNonNull(keeper);
    }

    public AsynchronousWindow window() {
        return window;
    }

    public boolean isRunning() {
        return running;
    }

    public void onSent(int token, long endNs) {
        AbstractSender sender = finish(token);
        if (sender instanceof SmsSender periodic) {
            periodic.sent(endNs);
        } else if (sender instanceof AmsSender queued) {
            queued.queue().sent(endNs);
        }
    }

    public void onDropped(int token) {
        AbstractSender sender = finish(token);
        if (sender instanceof SmsSender periodic) {
            periodic.missed(Loss.SEND_FAILED);
        } else if (sender instanceof AmsSender queued) {
            count(Loss.SEND_FAILED);
            queued.queue().dropped();
        }
    }

    /** Answers every waiting request from the plan. */
    public void answer(RequestQueue requests) {
        for (PendingRequest next = requests.poll(); next != null; next = requests.poll()) {
            binder().answer(next);
        }
    }

    private PlanBinder binder() {
        return new PlanBinder(node, plan(), senders, subscriptions);
    }

    /** Takes the number that a plan has for this node. Without one it can still subscribe. */
    private void adopt(FixedPlan plan) {
        int number = node.numberIn(plan.roster());
        guardian.heedPlan(plan.bus(), plan.roster(), number, plan.isCalendar());
        node.setMembership(new Membership(number, plan.bus(), "", plan));
    }

    private boolean write(AbstractSender sender, long releaseNs, long nowNs) {
        BusParameters bus = plan().bus();
        if (sender instanceof SmsSender periodic && periodic.takeValue()) {
            periodic.write(bus, frame, periodic.isFresh(nowNs) ? Priority.FRESH : Priority.STALE, releaseNs);
            return true;
        }
        if (sender instanceof AmsSender queued && queued.queue().has(0)) {
            queued.queue().write(0, queued.queue().priority(nowNs), bus, frame);
            return true;
        }
        return false;
    }

    private int indexOf(int tag) {
        for (int i = 0; i < pending.size(); i++) {
            if (pendingTags[i] == tag) {
                return i;
            }
        }
        return -1;
    }

    private @Nullable AbstractSender finish(int token) {
        int index = indexOf(FrameToken.number(token));
        if (index < 0) {
            return null;
        }
        AbstractSender sender = pending.remove(index);
        System.arraycopy(pendingTags, index + 1, pendingTags, index, pending.size() - index);
        if (sender instanceof AmsSender queued) {
            queued.queue().onLeft();
        }
        return sender;
    }

    /** Where frames can be aborted, priority alone keeps them out of a hard frame's way, so it never closes. */
    private final class OpenWindow implements AsynchronousWindow {
        private long closeNs = Long.MIN_VALUE;
        private boolean owned;

        @Override
        public BusParameters bus() {
            return plan().bus();
        }

        @Override
        public boolean isOpen() {
            return running;
        }

        @Override
        public long cutoffNs(FrameSource source, int priority) {
            if (Priority.isSporadic(priority)) {
                return plan().isCalendar() ? Long.MIN_VALUE : CanPort.NEVER;
            }
            return bus().abortable() ? CanPort.NEVER : closeNs;
        }

        @Override
        public int share(int number, long nowNs) {
            // One place in the queue stays free for the frame of a time slot.
            return owned ? (int) Math.min(CanTransport.MIN_QUEUE_FRAMES - 1, 1 + (closeNs - nowNs) / frameNs()) : 1;
        }

        long frameNs() {
            return bus().longestFrameNs() + node.transport().controller().pauseNs(bus().timing());
        }
    }
}
