package dev.cantus.master.tables;

import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.Roster;
import java.util.function.Supplier;

/** Is told, on the planner's thread, what the master has decided or, as a backup, learnt. */
public interface MasterObserver {
    /**
     * The roster has changed. No node hears of that before this returns, so it is the moment to store it.
     *
     * @param urgent false if the nodes would ask for the same again in a new epoch
     */
    default void changed(Supplier<Roster> roster, boolean urgent) {}

    /** Something needs looking into: a node that misbehaves, a table that fills, or a change that is lost. */
    default void warn(String problem) {}

    /** A change that the leader lacked has been made again. */
    default void restored(String what) {}

    /** Says whether another master leads, which this one is not configured to back up. */
    default void stray(boolean stray) {}

    default void joined(int node, String name) {}

    default void admitted(Roster.Entry entry) {}

    default void removed(Roster.Entry entry, Notice.Gone.Why why) {}

    default void refused(Request request, String reason) {}

    default void silent(Roster.Entry entry) {}

    default void policyChosen(String name) {}

    default void policySetAside(String name, String why) {}

    /** It leads now, on the fallback. That is the moment to ask for the chosen policy. */
    default void tookOver(boolean afresh) {}

    default void steppedDown(String why) {}

    /** Another master has its rank, so at most one of the two can be counted on. */
    default void rankShared() {}

    default void inStep() {}

    default void outOfStep(String why) {}
}
