package dev.cantus.node.guardian;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanListener;
import dev.cantus.can.CanPort;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.control.ControlCodec;
import dev.cantus.protocol.control.ControlWord;
import dev.cantus.protocol.control.Identity;
import dev.cantus.protocol.control.Segments;
import dev.cantus.protocol.trigger.Retime;
import dev.cantus.protocol.trigger.Trigger;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** A guardian between a test, which plays the master and the node, and a controller that sends only when told to. */
final class GuardianFixture implements CanPort, CanListener {
    static final long MS = 1_000_000;
    static final long HARD_START_NS = 7 * MS;
    static final long LAST_OFFER_NS = 5 * MS;
    static final int NUMBER = 5;

    final BusParameters bus;
    final Guardian guardian;
    final List<Violation> offences = new ArrayList<>();
    final List<Integer> dropped = new ArrayList<>();
    final Map<Integer, CanFrame> controller = new LinkedHashMap<>();
    int token;
    int contenders = Identifier.NODES;
    long retime = Retime.NONE;
    long cycle;
    private final List<Consumer<CanListener>> news = new ArrayList<>();
    private long nowNs;

    /** Starts in cycle 0 of 10 ms, with a node that has been given its number. */
    GuardianFixture(boolean abortable) {
        bus = new BusParameters(BitTiming.classic(500_000), abortable, 10 * MS, 200_000, 0);
        guardian = new Guardian(this, "drive", bus.timing(), () -> nowNs, offences::add);
        beacon(1);
        controlWord(ControlWord.ASSIGN, ControlWord.assign(Identity.of("drive"), NUMBER));
    }

    void beacon(int epoch) {
        controlWord(ControlWord.PARAMETERS, ControlWord.parameters(bus));
        controlWord(ControlWord.CLOCK, ControlWord.clock(epoch, cycle));
    }

    void controlWord(ControlWord controlWord, long word) {
        hear(controlWord.write(bus, 0, word, new CanFrame()));
    }

    void describe(int tag, Terms terms, int slot) {
        notice(new Notice.Described(new StreamInfo(NUMBER, tag, tag, terms, Contexts.NONE, slot, 0)));
    }

    void notice(Notice notice) {
        byte[] message = ControlCodec.encode(notice);
        for (int i = 0; i < Segments.count(bus, message); i++) {
            hear(Segments.write(bus, Priority.MASTER, 0, 0, message, i, new CanFrame()));
        }
    }

    /** Sends what the controller holds, and starts the next cycle with a punctual trigger. */
    void trigger(int... slots) {
        drain();
        Trigger trigger = new Trigger(bus);
        trigger.begin(0, ++cycle);
        trigger.setTimes(0, HARD_START_NS);
        if (!bus.abortable()) {
            trigger.setContention(LAST_OFFER_NS, 0, contenders);
        }
        for (int slot : slots) {
            trigger.addSlot(slot);
        }
        trigger.setRetime(retime);
        retime = Retime.NONE;
        nowNs = cycle * bus.cycleNs();
        for (int page = 0; page < trigger.pages(); page++) {
            CanFrame frame = trigger.writePage(page, new CanFrame());
            nowNs += bus.timing().exactNs(frame);
            hear(frame);
        }
    }

    /** Runs cycles in which the node has nothing to send. */
    void idle(int cycles) {
        for (int i = 0; i < cycles; i++) {
            trigger();
            guardian.work(nowNs, true);
        }
    }

    /** Goes on to a time from the start of the last trigger's cycle, and ends a pass of the node there. */
    void at(long offsetNs) {
        nowNs = cycle * bus.cycleNs() + offsetNs;
        guardian.poll(this, nowNs);
        guardian.work(nowNs, false);
    }

    Violation send(int priority, int tag, int bytes) {
        return sendAs(NUMBER, priority, tag, bytes);
    }

    /** Returns why the frame was blocked, or null if it is in the controller. */
    Violation sendAs(int node, int priority, int tag, int bytes) {
        guardian.offer(bus.reset(new CanFrame(), Identifier.of(priority, node, tag), bytes), ++token, nowNs);
        return controller.containsKey(token) ? null : offences.get(offences.size() - 1);
    }

    boolean withdrawLast() {
        return guardian.abort(token, nowNs);
    }

    void drain() {
        controller.forEach((sent, frame) -> news.add(listener -> listener.onSent(frame, sent, nowNs)));
        controller.clear();
        guardian.poll(this, nowNs);
    }

    private void hear(CanFrame frame) {
        news.add(listener -> listener.onFrame(frame, nowNs));
        guardian.poll(this, nowNs);
    }

    @Override
    public boolean offer(CanFrame frame, int offered, long timeNs) {
        controller.put(offered, frame);
        return true;
    }

    @Override
    public boolean abort(int offered, long timeNs) {
        return bus.abortable() && controller.remove(offered) != null;
    }

    @Override
    public void poll(CanListener listener, long timeNs) {
        news.forEach(item -> item.accept(listener));
        news.clear();
    }

    @Override
    public long nextEventNs() {
        return NEVER;
    }

    @Override
    public void close() {}

    @Override
    public void onFrame(CanFrame frame, long endNs) {}

    @Override
    public void onSent(CanFrame frame, int sent, long endNs) {}

    @Override
    public void onDropped(int offered) {
        dropped.add(offered);
    }

    @Override
    public void onOverrun(int frames) {}
}
