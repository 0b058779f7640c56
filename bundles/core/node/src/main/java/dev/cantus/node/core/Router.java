package dev.cantus.node.core;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanListener;
import dev.cantus.protocol.ControlCodec;
import dev.cantus.protocol.ControlTag;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Progress;
import dev.cantus.protocol.Segments;

/**
 * Takes each frame to the part of the node that it concerns. A node's own frames come the same way once they are sent,
 * so a subscriber beside a publisher sees just what one across the bus does.
 */
final class Router implements CanListener {
    private final Node node;
    private final Joiner joiner;
    private final Slots slots;
    private final Segments notices = new Segments();

    Router(Node node, Joiner joiner, Slots slots) {
        this.slots = slots;
        this.node = node;
        this.joiner = joiner;
    }

    @Override
    public void onFrame(CanFrame frame, long endNs) {
        route(frame, endNs, false);
    }

    private void route(CanFrame frame, long endNs, boolean own) {
        int priority = Identifier.priority(frame.id());
        if (node.pins().onFrame(frame, endNs) || !frame.extended() || !Priority.isOurs(priority)) {
            node.sms().onForeignFrame(frame, endNs);
            return;
        }
        catchUp(endNs);
        if (!own) {
            node.twinWatch().onFrame(frame, endNs);
        }
        if (slots.hasKeeper()) {
            routeWithoutMaster(frame, endNs);
            return;
        }
        if (priority != Priority.TRIGGER && !Priority.isControl(priority)) {
            if (priority == Priority.FRESH || priority == Priority.STALE) {
                node.sms().onHardFrame(frame);
            }
            node.directory().onData(frame, endNs);
        } else if (!(priority == Priority.TRIGGER ? onTriggerPage(frame, endNs) : onControl(frame, endNs))) {
            node.station().losses().add(Loss.BAD_FRAME, 1);
        }
        Role role = node.role();
        if (role != null) {
            role.onFrame(frame, endNs);
        }
    }

    @Override
    public void onSent(CanFrame frame, int token, long endNs) {
        catchUp(endNs);
        switch (Token.part(token)) {
            case Token.SMS -> node.sms().onSent(token, endNs);
            case Token.AMS -> node.ams().onSent(token, endNs);
            case Token.SLOT -> slots.onSent(token, endNs);
            case Token.STRAY -> {}
            default -> node.triggerPageLeft();
        }
        route(frame, endNs, true);
    }

    @Override
    public void onDropped(int token) {
        node.twinWatch().onDropped();
        switch (Token.part(token)) {
            case Token.SMS -> node.sms().onDropped(token);
            case Token.AMS -> node.ams().onDropped(token);
            case Token.SLOT -> slots.onDropped(token);
            case Token.STRAY -> {}
            default -> {
                node.triggerPageLeft();
                node.station().losses().add(Loss.SEND_FAILED, 1);
            }
        }
    }

    @Override
    public void onOverrun(int frames) {
        node.station().losses().add(Loss.RECEIVE_OVERRUN, frames);
        node.directory().onOverrun();
        node.pins().onOverrun();
    }

    private void routeWithoutMaster(CanFrame frame, long endNs) {
        int priority = Identifier.priority(frame.id());
        if (Priority.isControl(priority)) {
            node.station().losses().add(Loss.BAD_FRAME, 1);
            return;
        }
        slots.keeper().onFrame(frame, endNs);
        if (priority != Priority.TRIGGER) {
            node.directory().onData(frame, endNs);
        }
    }

    /** A frame belongs to the cycle in which it ended, however late the host reads it. */
    private void catchUp(long endNs) {
        CycleClock clock = node.clock();
        if (clock != null) {
            clock.advanceTo(endNs - 1);
        }
    }

    /** Returns false for a bad frame. */
    private boolean onTriggerPage(CanFrame frame, long endNs) {
        CycleClock clock = node.clock();
        if (clock == null) {
            return true;
        }
        Progress progress = clock.onTriggerPage(frame, endNs);
        if (progress == Progress.COMPLETE) {
            node.allegiance().onTrigger(clock, endNs);
        }
        return progress != Progress.BROKEN;
    }

    /** Returns false for a bad frame. */
    private boolean onControl(CanFrame frame, long endNs) {
        node.ams().onControlFrame();
        int tag = Identifier.tag(frame.id());
        switch (Identifier.priority(frame.id())) {
            case Priority.JOIN -> joiner.onAnswer(tag);
            case Priority.MASTER -> {
                return ControlTag.isOurVersion(tag)
                        && (ControlTag.isSegment(tag) ? onSegment(frame) : joiner.onSignal(frame, endNs));
            }
            default -> {} // A request is for the master alone.
        }
        return true;
    }

    private boolean onSegment(CanFrame frame) {
        Progress progress = notices.read(frame);
        if (notices.missedAny()) {
            node.directory().refreshSoon();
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
        node.directory().onNotice(notice);
        node.binder().onNotice(notice);
        return true;
    }
}
