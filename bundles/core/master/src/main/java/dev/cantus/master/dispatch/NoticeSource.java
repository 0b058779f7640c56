package dev.cantus.master.dispatch;

import dev.cantus.can.CanFrame;
import dev.cantus.node.spi.FrameSource;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.control.Segments;
import java.util.Queue;

/** The request server's notices, in order, segment by segment. */
final class NoticeSource extends FrameSource {
    private final Dispatcher dispatcher;
    private final BusParameters bus;
    private final Queue<byte[]> notices;
    private int serial;
    private int segmentsSent;

    NoticeSource(Dispatcher dispatcher, BusParameters bus, ControlQueues queues) {
        this.dispatcher = dispatcher;
        this.bus = bus;
        this.notices = queues.notices;
    }

    @Override
    public int priority(long nowNs) {
        return Priority.MASTER;
    }

    /** After the words. */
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
        byte[] notice = notices.peek();
        return notice != null && dispatcher.maySpeak() && segmentsSent + ahead < Segments.count(bus, notice);
    }

    @Override
    public void write(int ahead, int priority, BusParameters bus, CanFrame frame) {
        Segments.write(bus, priority, dispatcher.number(), serial, notices.element(), segmentsSent + ahead, frame);
    }

    @Override
    public void sent(long endNs) {
        if (++segmentsSent == Segments.count(bus, notices.element())) {
            notices.remove();
            segmentsSent = 0;
            serial++;
        }
    }
}
