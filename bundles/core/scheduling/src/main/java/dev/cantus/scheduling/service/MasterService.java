package dev.cantus.scheduling.service;

import dev.cantus.protocol.Answer;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.budget.DeviceTraffic;
import dev.cantus.supervision.Problem;
import java.util.List;

/** The master of one bus, as a service with the property {@value dev.cantus.can.CanTransport#BUS}. For any thread. */
public interface MasterService {
    /**
     * How the policies stand.
     *
     * @param active the one that orders the streams now, which is {@code fallback} if none does
     * @param wanted the one that was chosen
     * @param note the last thing that went wrong with a policy, or an empty text
     */
    record Policies(String active, String wanted, List<String> available, String note) {}

    MasterState overview();

    Policies policies();

    /** Returns the tables as they would be under a policy, or why it would be refused. */
    Verdict<MasterState> previewPolicy(String name);

    /** Switches policy, and stores that, if every live stream keeps its deadline under the new one.  */
    Answer usePolicy(String name);

    /**
     * Makes admission allow for the plain devices on the bus, in place of any declared before. A refusal says what is
     * wrong.
     */
    Answer declare(DeviceTraffic devices);

    /** Returns a refusal of {@link #declare} as a problem. */
    static Problem objection(String why) {
        return Problem.warning(why, "lessen the devices' traffic, or the hard streams");
    }

    /** Returns what is wrong with the store, or between this master and others. It does not wait for the planner. */
    List<Problem> problems();

    /** Returns how many triggers have been sent. */
    long cycles();

    /** Returns how many cycles had no trigger. */
    long lostCycles();
}
