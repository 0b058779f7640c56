package dev.cantus.master.dispatch;

import dev.cantus.can.CanFrame;
import dev.cantus.node.spi.FrameSource;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.control.ControlWord;

/** The master's control words: the beacon, then node numbers, then probes. */
final class ControlWordSource extends FrameSource {
    private final Dispatcher dispatcher;
    private final ControlTurns turns;
    private final NodeSearch search;
    private final NoticeSource notices;
    private final ControlQueues queues;
    private int beaconFramesLeft;
    private ControlWord offered = ControlWord.PARAMETERS;
    private long offeredWord;

    ControlWordSource(
            Dispatcher dispatcher, ControlTurns turns, NodeSearch search, NoticeSource notices, ControlQueues queues) {
        this.dispatcher = dispatcher;
        this.turns = turns;
        this.search = search;
        this.notices = notices;
        this.queues = queues;
    }

    void startBeacon() {
        beaconFramesLeft = beaconFramesLeft == 0 ? 2 : beaconFramesLeft;
    }

    boolean isBeaconDue() {
        return beaconFramesLeft > 0;
    }

    boolean isWaiting() {
        return !queues.assignments.isEmpty() || search.hasProbe(dispatcher.cycle());
    }

    @Override
    public int priority(long nowNs) {
        return Priority.MASTER;
    }

    @Override
    public long frameNs(BusParameters bus) {
        return bus.frameNs(Long.BYTES);
    }

    @Override
    public boolean has(int ahead) {
        if (ahead > 0 || isBeaconDue()) {
            return ahead == 0 && turns.beaconMayGo();
        }
        return queues.assignments.isEmpty()
                ? search.hasProbe(dispatcher.cycle()) && turns.probeMayGo(notices.isWaiting())
                : turns.masterMaySend();
    }

    @Override
    public void write(int ahead, int priority, BusParameters bus, CanFrame frame) {
        Long assignment = queues.assignments.peek();
        if (beaconFramesLeft == 2) {
            offer(ControlWord.PARAMETERS, ControlWord.parameters(bus) | dispatcher.beaconFlags());
        } else if (beaconFramesLeft == 1) {
            offer(ControlWord.CLOCK, ControlWord.clock(dispatcher.epoch(), dispatcher.cycle()));
        } else if (assignment != null) {
            offer(ControlWord.ASSIGN, assignment);
        } else {
            offer(ControlWord.PROBE, search.nextProbe(dispatcher.roomForAnswers()));
        }
        offered.write(bus, dispatcher.number(), offeredWord, frame);
    }

    @Override
    public void sent(long endNs) {
        turns.onWordSent(offered == ControlWord.PROBE);
        switch (offered) {
            case PARAMETERS, CLOCK -> beaconFramesLeft--;
            case ASSIGN -> {
                dispatcher.onAssigned(ControlWord.node(queues.assignments.remove()));
                search.onAssigned();
            }
            case PROBE -> search.onProbeSent(offeredWord, dispatcher.cycleAt(endNs - 1));
        }
    }

    private void offer(ControlWord kind, long word) {
        offered = kind;
        offeredWord = word;
    }
}
