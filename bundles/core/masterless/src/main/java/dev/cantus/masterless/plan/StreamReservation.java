package dev.cantus.masterless.plan;

import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.layout.PayloadLayout;
import dev.cantus.support.text.Units;
import java.util.Optional;
import java.util.TreeMap;

/**
 * What is reserved for one stream of the roster.
 *
 * @param worstCaseNs its bound, or 0 if it is not hard
 * @param fastPeriodNs the shorter period that it may shift to, or 0
 * @param redundant whether it yields its time slots to another publisher of its subject
 */
public record StreamReservation(long worstCaseNs, long fastPeriodNs, boolean redundant) {
    /**
     * Returns the terms on which an announcement can use a stream, or throws IllegalArgumentException with why none.
     */
    Terms fit(Roster.Entry entry, Announcement asked) {
        Terms has = entry.stream().terms();
        Terms wants = asked.terms();
        require(wants.getClass() == has.getClass(), "has it as " + kind(has) + ", not " + kind(wants));
        require(
                has instanceof Terms.Bulk ? wants.bytes() <= has.bytes() : wants.bytes() == has.bytes(),
                "gives it " + has.bytes() + " bytes, not " + wants.bytes());
        require(
                asked.contexts().channel().equals(entry.stream().contexts().channel())
                        && asked.contexts()
                                .choices()
                                .equals(entry.stream().contexts().choices()),
                "must give it the same 'attributes' and 'allowing' as are announced: "
                        + new TreeMap<>(asked.contexts().channel()) + " and "
                        + asked.contexts().choices());
        Optional<String> difference = PayloadLayout.of(asked.contexts())
                .flatMap(layout -> PayloadLayout.of(entry.stream().contexts()).flatMap(layout::difference));
        require(difference.isEmpty(), "has other fields: " + difference.orElse(""));
        require(asked.contexts().stallToleranceNs() == 0, "has no master, and only a master can tolerate a stall");
        if (has instanceof Terms.Periodic reserved && wants instanceof Terms.Periodic periodic) {
            long shortestNs = fastPeriodNs > 0 ? fastPeriodNs : reserved.periodNs();
            requireInterval(shortestNs, periodic.periodNs());
            requireDeadline(periodic.deadlineNs());
            require(
                    periodic.phaseNs() == Terms.Periodic.OPEN_PHASE
                            || periodic.phaseNs()
                                    == ((Terms.Periodic) entry.asked().terms()).phaseNs(),
                    "does not give it the phase " + Units.time(Math.max(0, periodic.phaseNs())));
            return periodic.periodNs() >= reserved.periodNs()
                    ? reserved
                    : new Terms.Periodic(
                            has.bytes(),
                            shortestNs,
                            Math.min(shortestNs, reserved.deadlineNs()),
                            Terms.Periodic.OPEN_PHASE,
                            0);
        }
        if (has instanceof Terms.Sporadic reserved && wants instanceof Terms.Sporadic sporadic) {
            requireInterval(reserved.minIntervalNs(), sporadic.minIntervalNs());
            requireDeadline(sporadic.deadlineNs());
            return new Terms.Sporadic(has.bytes(), sporadic.minIntervalNs(), reserved.deadlineNs());
        }
        return wants;
    }

    private static void requireInterval(long reservedNs, long wantedNs) {
        require(
                wantedNs >= reservedNs,
                "has room for it every " + Units.time(reservedNs) + ", not every " + Units.time(wantedNs));
    }

    private void requireDeadline(long deadlineNs) {
        require(
                deadlineNs >= worstCaseNs,
                "gives it a worst case of " + Units.time(worstCaseNs) + ", which is longer than "
                        + Units.time(deadlineNs));
    }

    private static String kind(Terms terms) {
        String label = terms.channelClass().label();
        return terms instanceof Terms.Periodic
                ? "periodic " + label
                : terms instanceof Terms.Sporadic ? "sporadic " + label : label;
    }

    private static void require(boolean condition, String otherwise) {
        if (!condition) {
            throw new IllegalArgumentException("the network file " + otherwise);
        }
    }
}
