package dev.cantus.masterless;

import dev.cantus.masterless.plan.Chain;
import dev.cantus.masterless.plan.Plan;
import dev.cantus.masterless.plan.Reaction;
import dev.cantus.masterless.plan.Slot;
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
                        Wording.count(plan.slots().size(), "slot"),
                        100 * plan.reservedNs() / roundNs)
                : String.format(
                        Locale.ROOT,
                        "Periodic streams take %.1f%% of the bus, in %s a round",
                        100 * plan.periodicNs() / roundNs,
                        Wording.count(plan.slots().size(), "frame"));
    }

    /** Returns a heading and a table. */
    public String text() {
        Chain chain = plan.chain();
        return chain == null ? calendar() : tables(chain);
    }

    public Json json() {
        Chain chain = plan.chain();
        Json json = new Json().putMicros("round_us", plan.roundNs()).putMicros("skew_us", plan.skewNs());
        json.put(
                "slots",
                plan.slots().stream()
                        .map(slot -> new Json()
                                .put("subject", slot.stream() == Slot.NO_STREAM ? null : plan.subject(slot.stream()))
                                .put("publisher", slot.node() == Slot.ANY_NODE ? null : plan.nameOf(slot.node()))
                                .put("use", slot.use().name().toLowerCase(Locale.ROOT))
                                .putMicros("start_us", slot.startNs())
                                .putMicros("deadline_us", slot.endNs()))
                        .toList());
        if (chain != null) {
            json.put("time", chain.isLinear() ? "linear" : "circular")
                    .put(
                            "tables",
                            rows(chain)
                                    .map(row -> new Json()
                                            .put(
                                                    "node",
                                                    plan.nameOf(
                                                            slot(row.action()).node()))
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
        plan.slots().stream()
                .limit(MOST_ROWS)
                .forEach(slot -> table.row(
                        Units.time(slot.startNs()),
                        Units.time(slot.endNs()),
                        slot.stream() == Slot.NO_STREAM ? "(time reference)" : plan.subject(slot.stream()),
                        slot.node() == Slot.ANY_NODE ? "(who gives the time)" : plan.nameOf(slot.node()),
                        remark(slot)));
        return "The calendar: a round of %s, with a gap of %s in each slot for the clocks\n"
                        .formatted(Units.time(plan.roundNs()), Units.time(plan.skewNs()))
                + table
                + more(plan.slots().size());
    }

    private String tables(Chain chain) {
        Table table = new Table("node", "on", ">wait", "send", ">at", "");
        rows(chain).limit(MOST_ROWS).forEach(row -> {
            Slot action = slot(row.action());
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

    private Stream<Reaction> rows(Chain chain) {
        return chain.reactions().stream()
                .sorted(Comparator.comparingInt(row -> slot(row.action()).node()));
    }

    private String trigger(Chain chain, Reaction row) {
        return row.trigger() == Reaction.START ? plan.subject(chain.start()) : name(row.trigger());
    }

    private String name(int index) {
        Slot slot = slot(index);
        return slot.stream() == Slot.NO_STREAM
                ? "(marker of " + plan.nameOf(slot.node()) + ")"
                : plan.subject(slot.stream());
    }

    private String remark(Slot slot) {
        if (slot.use() == Slot.Use.FAST) {
            return "at the fast period";
        }
        if (slot.use() == Slot.Use.REFLEX) {
            return "with no clock";
        }
        if (!plan.isCalendar()) {
            return slot.earliestNs() < slot.startNs() ? "shifts left" : "";
        }
        return slot.stream() != Slot.NO_STREAM && plan.stream(slot.stream()).terms() instanceof Terms.Sporadic
                ? "if an event waits"
                : slot.earliestNs() < slot.startNs() ? "unless already sent" : "";
    }

    private Slot slot(int index) {
        return plan.slots().get(index);
    }

    private static String more(int rows) {
        return rows <= MOST_ROWS ? "" : "... and " + (rows - MOST_ROWS) + " more, which --json lists\n";
    }
}
