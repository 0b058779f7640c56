package dev.cantus.master.replication;

import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.control.ControlWord;

/**
 * On what terms a master may lead its bus.
 *
 * @param alone whether it is configured as the only master
 * @param established whether its store shows that it has been a master of this bus, with these parameters
 * @param shared false if no other master can be on its bus, so that it need not listen for one
 */
public record RightToLead(BusParameters bus, int rank, boolean alone, boolean established, boolean shared) {

    private static final int SILENT_CYCLES = 4;
    private static final long SILENCE_NS = 250_000_000;

    /** The nodes of a master that resumes are waiting for it. */
    private static final long RESUMING_SILENCE_NS = 100_000_000;

    /** A master with the settings of a new home may be there by mistake, so it lets any other start first. */
    private static final long SHIPPED_SILENCE_NS = 1_000_000_000;

    private static final long SHIPPED_CYCLE_NS = 10_000_000;
    private static final long SHIPPED_LATENCY_NS = 1_000_000;

    /** Returns for how long this master listens at first, before it starts a silent bus. */
    public long listeningNs() {
        boolean shipped = alone && bus.cycleNs() == SHIPPED_CYCLE_NS && bus.hostLatencyNs() == SHIPPED_LATENCY_NS;
        return shared ? inTurn(established ? RESUMING_SILENCE_NS : shipped ? SHIPPED_SILENCE_NS : SILENCE_NS) : 0;
    }

    /** Returns for how long a leader must have been silent before this master starts the bus. */
    long silenceNs() {
        return inTurn(SILENCE_NS);
    }

    /**
     * Returns whether it takes the bus back from a leader with these {@link ControlWord#PARAMETERS}: one that has started
     * with no store while this one was away, and with other settings than a replacement would have.
     */
    boolean overrules(long parameters) {
        long settings = parameters & ~(ControlWord.PROVISIONAL | ControlWord.KNOWS_ADDED_REQUESTS);
        return established && (parameters & ControlWord.PROVISIONAL) != 0 && settings != ControlWord.parameters(bus);
    }

    private long inTurn(long atLeastNs) {
        return (1 + rank) * Math.max(SILENT_CYCLES * bus.cycleNs(), atLeastNs);
    }
}
