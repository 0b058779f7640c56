package dev.cantus.master;

import dev.cantus.scheduling.analysis.admission.ProvenRequirements;
import dev.cantus.scheduling.analysis.packing.Backlog;
import java.util.List;

/**
 * One spell of leading: all that its two threads share.
 *
 * @param start the cycles to come when it began
 * @param goneRank the master that is known to have gone, or {@link #NONE_GONE} or {@link #ALL_GONE}
 */
record Term(Outlook start, Exchange exchange, Mail mail, Hearing hearing, int rank, int revision, int goneRank) {
    static final int NONE_GONE = -1;
    static final int ALL_GONE = -2;

    static Term of(ProvenRequirements timetable, Backlog backlog, int rank, int revision, int goneRank) {
        Outlook start = new Outlook(timetable, List.of(), backlog, backlog.cycle());
        return new Term(
                start, new Exchange(new Agenda(start, null)), new Mail(), new Hearing(), rank, revision, goneRank);
    }
}
