package dev.cantus.master;

import dev.cantus.can.CanFrame;
import dev.cantus.node.spi.FrameSource;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Signal;

/** The master's signals: the beacon, then node numbers, then probes. */
final class SignalOutlet extends FrameSource {
    private final Dispatcher dispatcher;
    private final Enrolment enrolment;
    private final Mail mail;
    private int beaconFramesLeft;
    private Signal offered = Signal.PARAMETERS;
    private long offeredWord;

    SignalOutlet(Dispatcher dispatcher, Enrolment enrolment, Mail mail) {
        this.dispatcher = dispatcher;
        this.enrolment = enrolment;
        this.mail = mail;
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
                        || !mail.assignments.isEmpty()
                        || enrolment.nextProbe(dispatcher.cycle()) != Enrolment.NO_PROBE);
    }

    @Override
    public void write(int ahead, int priority, BusParameters bus, CanFrame frame) {
        Long assignment = mail.assignments.peek();
        if (beaconFramesLeft == 2) {
            offer(Signal.PARAMETERS, Signal.parameters(bus));
        } else if (beaconFramesLeft == 1) {
            offer(Signal.CLOCK, Signal.clock(dispatcher.epoch(), dispatcher.cycle()));
        } else if (assignment != null) {
            offer(Signal.ASSIGN, assignment);
        } else {
            offer(Signal.PROBE, enrolment.nextProbe(dispatcher.cycle()));
        }
        offered.write(bus, dispatcher.number(), offeredWord, frame);
    }

    @Override
    public void sent(long endNs) {
        switch (offered) {
            case PARAMETERS, CLOCK -> beaconFramesLeft--;
            case ASSIGN -> dispatcher.onAssigned(Signal.node(mail.assignments.remove()));
            case PROBE -> enrolment.probeSent(offeredWord, dispatcher.cycleAt(endNs - 1));
        }
    }

    private void offer(Signal signal, long word) {
        offered = signal;
        offeredWord = word;
    }
}
