package dev.cantus.node.cycle;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;

/** Sends the frames that give the time, ahead of all others: a master's trigger, or a plan's reference. */
public final class TriggerTransmitter {
    private final CanPort port;
    private int pending;

    public TriggerTransmitter(CanPort port) {
        this.port = port;
    }

    /** Returns whether the port took the page. */
    public boolean send(CanFrame page, long nowNs) {
        boolean taken = port.offer(page, FrameToken.TRIGGER, nowNs);
        pending += taken ? 1 : 0;
        return taken;
    }

    /** Returns whether a page is still in the controller. */
    public boolean isSending() {
        return pending > 0;
    }

    /** Takes a page back, where that can be done. */
    public void withdraw(long nowNs) {
        if (isSending() && port.abort(FrameToken.TRIGGER, nowNs)) {
            onLeft();
        }
    }

    /** A page has left the controller, sent or not. */
    public void onLeft() {
        pending--;
    }
}
