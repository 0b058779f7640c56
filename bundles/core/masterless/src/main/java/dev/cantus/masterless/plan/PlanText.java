package dev.cantus.masterless.plan;

import dev.cantus.protocol.Terms;
import dev.cantus.support.json.Json;
import dev.cantus.support.text.Table;
import dev.cantus.support.text.Units;
import dev.cantus.support.text.Wording;
import java.util.Comparator;
import java.util.Locale;
import java.util.stream.Stream;

/** A calendar or a chain's tables, for people and as JSON. */
public record PlanText(Plan plan) {
    private static final int MOST_ROWS = 200;

    /** Returns one line on how much of the bus the plan takes. */
    public String summary() {
        double roundNs = (double) plan.roundNs();
        return plan.isCalendar()
                ? String.format(
                        Locale.ROOT,
                        "Periodic streams take %.1f%% of the bus, and %s reserve %.1f%%",
                        100 * plan.periodicNs() / roundNs,
                        Wording.count(plan.timeSlots().size(), "slot"),
                        100 * plan.reservedNs() / roundNs)
                : String.format(
                        Locale.ROOT,
                        "Periodic streams take %.1f%% of the bus, in %s a round",
                        100 * plan.periodicNs() / roundNs,
                        Wording.count(plan.timeSlots().size(), "frame"));
    }

    /** Returns a heading and a table. */
    public String text() {
        ChainTables chain = plan.chain();
        return chain == null ? calendar() : tables(chain);
    }

    public Json json() {
        ChainTables chain = plan.chain();
        Json json = new Json().putMicros("round_us", plan.roundNs()).putMicros("skew_us", plan.skewNs());
        json.put(
                "slots",
                plan.timeSlots().stream()
                        .map(timeSlot -> new Json()
                                .put(
                                        "subject",
                                        timeSlot.stream() == TimeSlot.NO_STREAM
                                                ? null
                                                : plan.subject(timeSlot.stream()))
                                .put(
                                        "publisher",
                                        timeSlot.node() == TimeSlot.ANY_NODE ? null : plan.nameOf(timeSlot.node()))
                                .put("use", timeSlot.use().name().toLowerCase(Locale.ROOT))
                                .putMicros("start_us", timeSlot.startNs())
                                .putMicros("deadline_us", timeSlot.endNs()))
                        .toList());
        if (chain != null) {
            json.put("time", chain.isLinear() ? "linear" : "circular")
                    .put(
                            "tables",
                            rows(chain)
                                    .map(row -> new Json()
                                            .put(
                                                    "node",
                                                    plan.nameOf(timeSlot(row.action())
                                                            .node()))
                                            .put("on", trigger(chain, row))
                                            .putMicros("wait_us", row.waitNs())
                                            .put("send", name(row.action()))
                                            .put("slot", row.action()))
                                    .toList());
        }
        return json;
    }

    private String calendar() {
        Table table = new Table(">start", ">deadline", "subject", "publisher", "");
        plan.timeSlots().stream()
                .limit(MOST_ROWS)
                .forEach(timeSlot -> table.row(
                        Units.time(timeSlot.startNs()),
                        Units.time(timeSlot.endNs()),
                        timeSlot.stream() == TimeSlot.NO_STREAM ? "(time reference)" : plan.subject(timeSlot.stream()),
                        timeSlot.node() == TimeSlot.ANY_NODE ? "(who gives the time)" : plan.nameOf(timeSlot.node()),
                        remark(timeSlot)));
        return "The calendar: a round of %s, with a gap of %s in each slot for the clocks\n"
                        .formatted(Units.time(plan.roundNs()), Units.time(plan.skewNs()))
                + table
                + more(plan.timeSlots().size());
    }

    private String tables(ChainTables chain) {
        Table table = new Table("node", "on", ">wait", "send", ">at", "");
        rows(chain).limit(MOST_ROWS).forEach(row -> {
            TimeSlot action = timeSlot(row.action());
            table.row(
                    plan.nameOf(action.node()),
                    trigger(chain, row),
                    Units.time(row.waitNs()),
                    name(row.action()),
                    Units.time(action.startNs()),
                    remark(action));
        });
        String time = !chain.isLinear()
                ? "circular time"
                : "linear time from each " + plan.subject(chain.start())
                        + (chain.followsSpeed() ? ", with waits as at top speed" : "");
        return Table.plain("The tables: a round of " + Units.time(plan.roundNs()) + " in " + time) + "\n" + table
                + more(chain.reactions().size());
    }

    private Stream<Reaction> rows(ChainTables chain) {
        return chain.reactions().stream()
                .sorted(Comparator.comparingInt(row -> timeSlot(row.action()).node()));
    }

    private String trigger(ChainTables chain, Reaction row) {
        return row.trigger() == Reaction.START ? plan.subject(chain.start()) : name(row.trigger());
    }

    private String name(int index) {
        TimeSlot timeSlot = timeSlot(index);
        return timeSlot.stream() == TimeSlot.NO_STREAM
                ? "(marker of " + plan.nameOf(timeSlot.node()) + ")"
                : plan.subject(timeSlot.stream());
    }

    private String remark(TimeSlot timeSlot) {
        if (timeSlot.use() == TimeSlot.Use.FAST) {
            return "at the fast period";
        }
        if (timeSlot.use() == TimeSlot.Use.REFLEX) {
            return "with no clock";
        }
        if (!plan.isCalendar()) {
            return timeSlot.earliestNs() < timeSlot.startNs() ? "shifts left" : "";
        }
        return timeSlot.stream() != TimeSlot.NO_STREAM
                        && plan.stream(timeSlot.stream()).terms() instanceof Terms.Sporadic
                ? "if an event waits"
                : timeSlot.earliestNs() < timeSlot.startNs() ? "unless already sent" : "";
    }

    private TimeSlot timeSlot(int index) {
        return plan.timeSlots().get(index);
    }

    private static String more(int rows) {
        return rows <= MOST_ROWS ? "" : "... and " + (rows - MOST_ROWS) + " more, which --json lists\n";
    }
}
