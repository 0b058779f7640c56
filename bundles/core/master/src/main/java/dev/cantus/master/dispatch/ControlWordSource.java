package dev.cantus.master.dispatch;

import dev.cantus.can.CanFrame;
import dev.cantus.node.spi.FrameSource;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.control.ControlWord;

/** The master's control words: the beacon, then node numbers, then probes. */
final class ControlWordSource extends FrameSource {
    private final Dispatcher dispatcher;
    private final NodeSearch search;
    private final ControlQueues queues;
    private int beaconFramesLeft;
    private ControlWord offered = ControlWord.PARAMETERS;
    private long offeredWord;

    ControlWordSource(Dispatcher dispatcher, NodeSearch search, ControlQueues queues) {
        this.dispatcher = dispatcher;
        this.search = search;
        this.queues = queues;
    }

    void startBeacon() {
        beaconFramesLeft = beaconFramesLeft == 0 ? 2 : beaconFramesLeft;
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
        return ahead == 0
                && dispatcher.maySpeak()
                && (beaconFramesLeft > 0
                        || !queues.assignments.isEmpty()
                        || search.nextProbe(dispatcher.cycle()) != NodeSearch.NO_PROBE);
    }

    @Override
    public void write(int ahead, int priority, BusParameters bus, CanFrame frame) {
        Long assignment = queues.assignments.peek();
        if (beaconFramesLeft == 2) {
            offer(ControlWord.PARAMETERS, ControlWord.parameters(bus));
        } else if (beaconFramesLeft == 1) {
            offer(ControlWord.CLOCK, ControlWord.clock(dispatcher.epoch(), dispatcher.cycle()));
        } else if (assignment != null) {
            offer(ControlWord.ASSIGN, assignment);
        } else {
            offer(ControlWord.PROBE, search.nextProbe(dispatcher.cycle()));
        }
        offered.write(bus, dispatcher.number(), offeredWord, frame);
    }

    @Override
    public void sent(long endNs) {
        switch (offered) {
            case PARAMETERS, CLOCK -> beaconFramesLeft--;
            case ASSIGN -> dispatcher.onAssigned(ControlWord.node(queues.assignments.remove()));
            case PROBE -> search.probeSent(offeredWord, dispatcher.cycleAt(endNs - 1));
        }
    }

    private void offer(ControlWord kind, long word) {
        offered = kind;
        offeredWord = word;
    }
}
