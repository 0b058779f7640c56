package dev.cantus.node.spi;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Roster;
import org.jspecify.annotations.Nullable;

/**
 * One node of a bus: a state machine that is given frames and the time. All methods are for the bus thread. A node is
 * silent until it has heard the master's beacon, from which it learns all that it needs, unless it is given a
 * {@link Timekeeper} to follow instead.
 */
public interface Node {
    /** The number of a node that has not joined. */
    int NO_NUMBER = Identifier.ANONYMOUS;

    /** After a second with no trigger, and at least so many cycles, a node can no longer be sure of its streams. */
    int LONG_SILENCE_CYCLES = 8;

    CanTransport transport();

    /** Returns this node as other threads use it. */
    NodeFacade facade();

    int number();

    /** Returns the clock, once the node has heard a beacon. */
    @Nullable
    CycleClock clock();

    /** Does all that is due. */
    void work(long nowNs);

    /** Returns when the node's own timers next need {@link #work}. */
    long dueNs();

    /** Returns when {@link #work} is next needed, for a timer or for a frame. */
    long nextWakeNs();

    /**
     * Returns whether a frame can wait for the node's next pass, however late that is: under a master, another node's
     * periodic frame, unless a subscriber here takes it on arrival.
     */
    boolean canLeave(CanFrame frame);

    /** Leaves the bus without a word, as a crash would. The master keeps the node's reservations. */
    void close();

    /** Lets the node take its number, tags and streams from a roster, if the master turns out to have the same. */
    void commission(Roster roster);

    /** Follows a timekeeper and heeds no master, or with null goes back to listening for one. A master on it rests meanwhile. */
    void follow(@Nullable Timekeeper keeper);

    /** Runs a master on this node or, with null, none. */
    void host(@Nullable MasterHook master);

    /** For the master on this node, which cannot wait to hear its own beacon: this cycle starts at this time. */
    void lead(BusParameters bus, int epoch, long cycle, long startNs, int ownNumber);

    /** For the master on this node: it leads no more, so the node heeds other masters again. */
    void stopLeading();

    /** For the master on this node: sends a page of a trigger ahead of all else, and returns whether the port took it. */
    boolean sendTriggerPage(CanFrame page, long nowNs);

    /** Returns whether the last trigger is still in the controller, as it is when the bus is down. */
    boolean isSendingTrigger();

    /** Returns the queue for the asynchronous window. */
    FrameSource.Sink ams();

    /** Returns the subject of a tag that this node subscribes to, or else null. */
    @Nullable
    String subjectOf(int tag);

    /** Returns the port through which the node sends, behind its guardian. The node uses no negative token. */
    CanPort port();
}
