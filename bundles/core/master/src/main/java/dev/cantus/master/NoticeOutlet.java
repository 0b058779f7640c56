package dev.cantus.master;

import dev.cantus.can.CanFrame;
import dev.cantus.node.core.Outlet;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Segments;
import java.util.Queue;

/** The broker's notices, in order, segment by segment. */
final class NoticeOutlet extends Outlet {
    private final Dispatcher dispatcher;
    private final BusParameters bus;
    private final Queue<byte[]> notices;
    private int serial;
    private int segmentsSent;

    NoticeOutlet(Dispatcher dispatcher, BusParameters bus, Mail mail) {
        this.dispatcher = dispatcher;
        this.bus = bus;
        this.notices = mail.notices;
    }

    @Override
    protected int priority(long nowNs) {
        return Priority.MASTER;
    }

    /** After the signals. */
    @Override
    protected long order(int ahead) {
        return 1;
    }

    @Override
    protected long frameNs(BusParameters bus) {
        return bus.longestFrameNs();
    }

    @Override
    protected boolean has(int ahead) {
        byte[] notice = notices.peek();
        return notice != null && dispatcher.maySpeak() && segmentsSent + ahead < Segments.count(bus, notice);
    }

    @Override
    protected void write(int ahead, int priority, BusParameters bus, CanFrame frame) {
        Segments.write(bus, priority, dispatcher.number(), serial, notices.element(), segmentsSent + ahead, frame);
    }

    @Override
    protected void sent(long endNs) {
        if (++segmentsSent == Segments.count(bus, notices.element())) {
            notices.remove();
            segmentsSent = 0;
            serial++;
        }
    }
}
