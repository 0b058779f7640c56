package dev.cantus.node.core;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanListener;
import dev.cantus.node.ams.Ams;
import dev.cantus.node.cycle.FrameToken;
import dev.cantus.node.cycle.NodeState;
import dev.cantus.node.cycle.TriggerClock;
import dev.cantus.node.cycle.TriggerTransmitter;
import dev.cantus.node.guardian.Guardian;
import dev.cantus.node.plan.SlotTransmitter;
import dev.cantus.node.sms.Sms;
import dev.cantus.node.spi.Loss;
import dev.cantus.node.spi.MasterHook;
import dev.cantus.node.subscription.SubscriptionTable;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Progress;
import dev.cantus.protocol.control.ControlCodec;
import dev.cantus.protocol.control.ControlTag;
import dev.cantus.protocol.control.Segments;

/**
 * Takes each frame to the part of the node that it concerns. A node's own frames come the same way once they are sent,
 * so a subscriber beside a publisher sees just what one across the bus does.
 */
final class FrameRouter implements CanListener {
    private final NodeState node;
    private final Guardian guardian;
    private final Sms sms;
    private final Ams ams;
    private final SlotTransmitter slots;
    private final TriggerTransmitter triggers;
    private final SubscriptionTable subscriptions;
    private final MasterTracker tracker;
    private final DuplicateNodeDetector duplicates;
    private final Segments notices = new Segments();

    FrameRouter(
            NodeState node,
            Guardian guardian,
            Sms sms,
            Ams ams,
            SlotTransmitter slots,
            TriggerTransmitter triggers,
            SubscriptionTable subscriptions,
            MasterTracker tracker,
            DuplicateNodeDetector duplicates) {
        this.node = node;
        this.guardian = guardian;
        this.sms = sms;
        this.ams = ams;
        this.slots = slots;
        this.triggers = triggers;
        this.subscriptions = subscriptions;
        this.tracker = tracker;
        this.duplicates = duplicates;
    }

    @Override
    public void onFrame(CanFrame frame, long endNs) {
        route(frame, endNs, false);
    }

    private void route(CanFrame frame, long endNs, boolean own) {
        int priority = Identifier.priority(frame.id());
        if (subscriptions.devices().onFrame(frame, endNs) || !frame.extended() || !Priority.isOurs(priority)) {
            sms.onForeignFrame(frame, endNs);
            return;
        }
        catchUp(endNs);
        if (own) {
            tracker.onOwnFrame(priority);
        } else if (guardian.isFromRival(frame)) {
            duplicates.onRival(endNs);
        } else {
            duplicates.onFrame(frame, endNs);
        }
        if (slots.hasKeeper()) {
            routeWithoutMaster(frame, endNs);
            return;
        }
        if (priority != Priority.TRIGGER && !Priority.isControl(priority)) {
            if (priority == Priority.FRESH || priority == Priority.STALE) {
                sms.onHardFrame(frame);
            }
            subscriptions.onData(frame, endNs);
        } else if ((own || !guardian.isFromRival(frame))
                && !(priority == Priority.TRIGGER ? onTriggerPage(frame, endNs) : onControl(frame, endNs))) {
            node.losses().add(Loss.BAD_FRAME, 1);
        }
        MasterHook master = tracker.hosted();
        if (master != null) {
            master.onFrame(frame, endNs, own);
        }
    }

    @Override
    public void onSent(CanFrame frame, int token, long endNs) {
        catchUp(endNs);
        switch (FrameToken.part(token)) {
            case FrameToken.SMS -> sms.onSent(frame, token, endNs);
            case FrameToken.AMS -> ams.onSent(token, endNs);
            case FrameToken.SLOT -> slots.onSent(token, endNs);
            case FrameToken.TRIGGER -> triggers.onLeft();
            default -> {}
        }
        route(frame, endNs, true);
    }

    @Override
    public void onDropped(int token) {
        duplicates.onDropped();
        switch (FrameToken.part(token)) {
            case FrameToken.SMS -> sms.onDropped(token);
            case FrameToken.AMS -> ams.onDropped(token);
            case FrameToken.SLOT -> slots.onDropped(token);
            case FrameToken.TRIGGER -> {
                triggers.onLeft();
                node.losses().add(Loss.SEND_FAILED, 1);
            }
            default -> {}
        }
    }

    @Override
    public void onOverrun(int frames) {
        node.losses().add(Loss.RECEIVE_OVERRUN, frames);
        subscriptions.onOverrun();
        if (!slots.hasKeeper()) {
            tracker.onOverrun();
        }
    }

    private void routeWithoutMaster(CanFrame frame, long endNs) {
        int priority = Identifier.priority(frame.id());
        if (Priority.isControl(priority)) {
            node.losses().add(Loss.BAD_FRAME, 1);
            return;
        }
        slots.keeper().onFrame(frame, endNs);
        if (priority != Priority.TRIGGER) {
            subscriptions.onData(frame, endNs);
        }
    }

    /** A frame belongs to the cycle in which it ended, however late the host reads it. */
    private void catchUp(long endNs) {
        TriggerClock clock = node.clock();
        if (clock != null) {
            clock.advanceTo(endNs - 1);
        }
    }

    /** Returns false for a bad frame. */
    private boolean onTriggerPage(CanFrame frame, long endNs) {
        TriggerClock clock = node.clock();
        if (clock == null) {
            return true;
        }
        Progress progress = clock.onTriggerPage(frame, endNs);
        if (progress == Progress.COMPLETE) {
            tracker.onTrigger(clock, endNs);
        }
        return progress != Progress.BROKEN;
    }

    /** Returns false for a bad frame. */
    private boolean onControl(CanFrame frame, long endNs) {
        tracker.budget().onControlFrame(frame);
        int tag = Identifier.tag(frame.id());
        switch (Identifier.priority(frame.id())) {
            case Priority.JOIN -> tracker.joiner().onAnswer(tag);
            case Priority.MASTER -> {
                return ControlTag.isOurVersion(tag)
                        && (ControlTag.isSegment(tag)
                                ? onSegment(frame)
                                : tracker.joiner().onControlWord(frame, endNs));
            }
            default -> {} // A request is for the master alone.
        }
        return true;
    }

    private boolean onSegment(CanFrame frame) {
        Progress progress = notices.read(frame);
        if (notices.missedAny()) {
            subscriptions.refreshSoon();
        }
        if (progress != Progress.COMPLETE || node.clock() == null) {
            return progress != Progress.BROKEN || node.clock() == null;
        }
        Notice notice;
        try {
            notice = ControlCodec.decodeNotice(notices.message());
        } catch (IllegalArgumentException e) {
            return false;
        }
        tracker.onNotice(notice);
        return true;
    }
}
