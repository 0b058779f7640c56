package dev.cantus.node.core;

import dev.cantus.can.CanFrame;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Identity;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Retime;
import dev.cantus.protocol.Signal;
import dev.cantus.protocol.Trigger;

/** Gets a node onto the bus: starts its clock from the master's beacon, and answers probes until it has a number. */
final class Joiner extends Outlet {
    private static final int NO_ANSWER = -1;

    /** After hearing that no number is left, a node holds its peace for so many cycles. */
    private static final int RETRY_CYCLES = 4096;

    private final Node node;
    private final long identity;
    private long parameters;
    private boolean heardParameters;
    private long probe;
    private long probeCycle = Long.MIN_VALUE;
    private long quietUntilCycle;
    private int answer = NO_ANSWER;
    private boolean heardOldBeacon;

    Joiner(Node node, long identity) {
        this.node = node;
        this.identity = identity;
    }

    void reset() {
        heardOldBeacon = false;
        probeCycle = Long.MIN_VALUE;
        quietUntilCycle = 0;
        answer = NO_ANSWER;
    }

    /** Returns false for a bad frame. */
    boolean onSignal(CanFrame frame, long endNs) {
        Signal signal = Signal.of(frame);
        if (signal == null) {
            return false;
        }
        long word = Signal.word(frame);
        CycleClock clock = node.clock();
        switch (signal) {
            case PARAMETERS -> {
                parameters = word;
                heardParameters = true;
            }
            case CLOCK -> {
                return onClock(word, endNs);
            }
            case PROBE -> {
                probe = word;
                probeCycle = clock == null ? Long.MIN_VALUE : clock.cycle();
            }
            case ASSIGN -> {
                if (clock != null && Signal.identity(word) == identity) {
                    onAssigned(Signal.node(word), clock);
                }
            }
        }
        return true;
    }

    /** A probe is answered in the cycle after its own, and that cycle's control budget is left to the answers. */
    void onTrigger(CycleClock clock) {
        heardOldBeacon = false;
        boolean answersDue = probeCycle == clock.cycle() - 1 && clock.trigger().retime() == Retime.NONE;
        boolean seeking = node.number() == Node.NO_NUMBER && clock.cycle() >= quietUntilCycle;
        answer = answersDue && seeking ? Identity.answer(identity, probe) : NO_ANSWER;
        node.ams().barRequests(answersDue);
        if (answer != NO_ANSWER) {
            node.ams().add(this);
        }
    }

    /** Another node's answer, if it is the same, speaks for this one too. */
    void onAnswer(int tag) {
        if (tag == answer) {
            answer = NO_ANSWER;
        }
    }

    @Override
    protected int priority(long nowNs) {
        return Priority.JOIN;
    }

    @Override
    protected long frameNs(BusParameters bus) {
        return bus.frameNs(0);
    }

    @Override
    protected boolean has(int ahead) {
        return ahead == 0 && answer != NO_ANSWER;
    }

    @Override
    protected void write(int ahead, int priority, BusParameters bus, CanFrame frame) {
        bus.reset(frame, Identifier.of(priority, Identifier.ANONYMOUS, answer), 0);
    }

    @Override
    protected void sent(long endNs) {
        answer = NO_ANSWER;
    }

    private boolean onClock(long word, long endNs) {
        boolean complete = heardParameters;
        heardParameters = false;
        CycleClock clock = node.clock();
        if (clock != null && clock.epoch() == Signal.epoch(word)) {
            // A late host may let a beacon slip into the next cycle, where an accepted trigger knows better.
            long tolerance = clock.triggered() ? Trigger.CYCLE_MODULUS / 2 : 0;
            if (Math.abs(Signal.cycle(word) - clock.cycle()) <= tolerance) {
                return true;
            }
            // A master that stalls as it sends lets a beacon slip further. It takes a second one to show a new count.
            if (!heardOldBeacon && !clock.triggered() && Signal.cycle(word) < clock.cycle()) {
                heardOldBeacon = true;
                return true;
            }
        }
        node.forget();
        if (!complete) {
            return true;
        }
        BusParameters bus;
        try {
            bus = Signal.parameters(parameters, node.transport().timing());
        } catch (IllegalArgumentException e) {
            return false;
        }
        if (node.transport().listenOnly()) {
            cannotJoin("the transport is listen-only");
        } else if (bus.abortable() && !node.transport().abortable()) {
            cannotJoin("the master counts on nodes that can abort a frame, and this transport cannot");
        } else {
            node.start(bus, Signal.epoch(word), Signal.cycle(word), endNs);
        }
        return true;
    }

    private void onAssigned(int number, CycleClock clock) {
        if (node.number() != Node.NO_NUMBER) {
            if (number != Identifier.ANONYMOUS && number != node.number()) {
                node.renumber(number);
            }
        } else if (number == Identifier.ANONYMOUS) {
            quietUntilCycle = clock.cycle() + RETRY_CYCLES;
            cannotJoin("all " + Identifier.NODES + " node numbers are taken");
        } else {
            node.joined(number);
        }
    }

    private void cannotJoin(String problem) {
        node.station().setMembership(new Membership(Node.NO_NUMBER, null, problem));
    }
}
