package dev.cantus.node.binding;

import dev.cantus.can.CanFrame;
import dev.cantus.node.cycle.NodeState;
import dev.cantus.node.cycle.TriggerClock;
import dev.cantus.node.spi.FrameSource;
import dev.cantus.node.spi.Membership;
import dev.cantus.node.spi.Node;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.control.ControlWord;
import dev.cantus.protocol.control.Identity;
import dev.cantus.protocol.trigger.Retime;
import dev.cantus.protocol.trigger.Trigger;

/** Gets a node onto the bus: starts its clock from the master's beacon, and answers probes until it has a number. */
public final class Joiner extends FrameSource {
    /** Hears what the master's control words mean for the node. */
    public interface Listener {
        /** All that an earlier master has handed out is void. */
        void onEpochEnded();

        void onEpochBegun(BusParameters bus, int epoch, long cycle, long startNs);

        void onParameters(long word);

        void onJoined(int number);

        /** The node, which has a number, is given another. */
        void onRenumbered(int number);
    }

    private static final int NO_ANSWER = -1;

    /** After hearing that no number is left, a node does not answer for so many cycles. */
    private static final int RETRY_CYCLES = 4096;

    private final NodeState node;
    private final FrameSource.Sink ams;
    private final Listener listener;
    private final long identity;
    private long parameters;
    private boolean heardParameters;
    private long probe;
    private long probeCycle = Long.MIN_VALUE;
    private long quietUntilCycle;
    private int answer = NO_ANSWER;
    private boolean heardOldBeacon;

    public Joiner(NodeState node, FrameSource.Sink ams, Listener listener) {
        this.node = node;
        this.ams = ams;
        this.listener = listener;
        this.identity = Identity.of(node.name());
    }

    public void reset() {
        heardOldBeacon = false;
        probeCycle = Long.MIN_VALUE;
        quietUntilCycle = 0;
        answer = NO_ANSWER;
    }

    /** Returns false for a bad frame. */
    public boolean onControlWord(CanFrame frame, long endNs) {
        ControlWord controlWord = ControlWord.of(frame);
        if (controlWord == null) {
            return false;
        }
        long word = ControlWord.word(frame);
        TriggerClock clock = node.clock();
        switch (controlWord) {
            case PARAMETERS -> {
                parameters = word;
                listener.onParameters(word);
                heardParameters = true;
            }
            case CLOCK -> {
                boolean valid = onClock(word, endNs);
                TriggerClock started = node.clock();
                if (started != null) {
                    started.trigger().expect(Identifier.node(frame.id()));
                }
                return valid;
            }
            case PROBE -> {
                probe = word;
                probeCycle = clock == null ? Long.MIN_VALUE : clock.cycle();
            }
            case ASSIGN -> {
                if (clock != null && ControlWord.identity(word) == identity) {
                    onAssigned(ControlWord.node(word), clock);
                }
            }
        }
        return true;
    }

    /** A probe is answered in the cycle after its own, and that cycle's control budget is left to the answers. It returns whether this is such a cycle. */
    public boolean onTrigger(TriggerClock clock) {
        heardOldBeacon = false;
        boolean answersDue = probeCycle == clock.cycle() - 1 && clock.trigger().retime() == Retime.NONE;
        boolean seeking = node.number() == Node.NO_NUMBER && clock.cycle() >= quietUntilCycle;
        answer = answersDue && seeking ? Identity.answer(identity, probe) : NO_ANSWER;

        if (answer != NO_ANSWER) {
            ams.add(this);
        }
        return answersDue;
    }

    /** Another node's answer, if it is the same, speaks for this one too. */
    public void onAnswer(int tag) {
        if (tag == answer) {
            answer = NO_ANSWER;
        }
    }

    @Override
    public int priority(long nowNs) {
        return Priority.JOIN;
    }

    @Override
    public long frameNs(BusParameters bus) {
        return bus.frameNs(0);
    }

    @Override
    public boolean has(int ahead) {
        return ahead == 0 && answer != NO_ANSWER;
    }

    @Override
    public void write(int ahead, int priority, BusParameters bus, CanFrame frame) {
        bus.reset(frame, Identifier.of(priority, Identifier.ANONYMOUS, answer), 0);
    }

    @Override
    public void sent(long endNs) {
        answer = NO_ANSWER;
    }

    private boolean onClock(long word, long endNs) {
        boolean complete = heardParameters;
        heardParameters = false;
        TriggerClock clock = node.clock();
        if (clock != null && clock.epoch() == ControlWord.epoch(word)) {
            // A late host may let a beacon slip into the next cycle, where an accepted trigger knows better.
            long tolerance = clock.triggered() ? Trigger.CYCLE_MODULUS / 2 : 0;
            if (Math.abs(ControlWord.cycle(word) - clock.cycle()) <= tolerance) {
                return true;
            }
            // A master that stalls as it sends lets a beacon slip further. It takes a second one to show a new count.
            if (!heardOldBeacon && !clock.triggered() && ControlWord.cycle(word) < clock.cycle()) {
                heardOldBeacon = true;
                return true;
            }
        }
        listener.onEpochEnded();
        if (!complete) {
            return true;
        }
        BusParameters bus;
        try {
            bus = ControlWord.parameters(parameters, node.transport().timing());
        } catch (IllegalArgumentException e) {
            return false;
        }
        if (node.transport().listenOnly()) {
            cannotJoin("the transport is listen-only");
        } else if (bus.abortable() && !node.transport().abortable()) {
            cannotJoin("the master counts on nodes that can abort a frame, and this transport cannot");
        } else {
            listener.onEpochBegun(bus, ControlWord.epoch(word), ControlWord.cycle(word), endNs);
        }
        return true;
    }

    private void onAssigned(int number, TriggerClock clock) {
        if (node.number() != Node.NO_NUMBER) {
            if (number != Identifier.ANONYMOUS && number != node.number()) {
                listener.onRenumbered(number);
            }
        } else if (number == Identifier.ANONYMOUS) {
            quietUntilCycle = clock.cycle() + RETRY_CYCLES;
            cannotJoin("all " + Identifier.NODES + " node numbers are taken");
        } else {
            listener.onJoined(number);
        }
    }

    private void cannotJoin(String problem) {
        node.setMembership(new Membership(Node.NO_NUMBER, null, problem));
    }
}
