package dev.cantus.master.requests;

import dev.cantus.master.dispatch.ControlQueues;
import dev.cantus.master.dispatch.LastHeardTable;
import dev.cantus.master.tables.MasterObserver;
import dev.cantus.master.tables.MutableRoster;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Roster;
import dev.cantus.supervision.Problem;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What the leader has found wrong with its nodes and tables. Each is logged once, and listed for as long as it recurs. */
public final class BusProblems {
    private static final int MEMORY_CYCLES = 1024;
    private static final long MEMORY_NS = 30_000_000_000L;

    /** A table counts as nearly full from this share of it. */
    private static final double NEARLY_FULL = 0.75;

    private record Seen(Problem problem, long at) {}

    private record Key(String kind, int node) {}

    private final Map<Key, Seen> problems = new LinkedHashMap<>();
    private final MutableRoster rows;
    private final LastHeardTable lastHeard;
    private final BusParameters bus;
    private final MasterObserver observer;

    public BusProblems(MutableRoster rows, LastHeardTable lastHeard, BusParameters bus, MasterObserver observer) {
        this.rows = rows;
        this.lastHeard = lastHeard;
        this.bus = bus;
        this.observer = observer;
    }

    public static boolean isNearlyFull(long used, int size) {
        return (double) used >= NEARLY_FULL * size;
    }

    public List<Problem> list() {
        forgetOld();
        return problems.values().stream().map(Seen::problem).toList();
    }

    /** The text is the rest of a sentence that starts with the node's name. */
    void blame(int node, String kind, String text) {
        blame(node, kind, text, "mend or replace that node's firmware");
    }

    void blame(int node, String kind, String text, String remedy) {
        String name = rows.hasNode(node) && !rows.nameOf(node).isEmpty()
                ? rows.nameOf(node) + " (node " + node + ")"
                : "node " + node;
        note(new Key(kind, node), Problem.warning(name + " " + text, remedy));
    }

    void clear(int node, String kind) {
        problems.remove(new Key(kind, node));
    }

    void reviewTables() {
        long nodes = rows.members().stream()
                .filter(member -> !member.equals(Roster.Member.VACANT))
                .count();
        review("nodes", nodes, Identifier.NODES, "node numbers are taken", "ctl forget node frees one");
        review(
                "tags",
                rows.tags().boundCount(),
                Identifier.TAGS,
                "tags are taken",
                "restart any gateway of release 1.0, which keeps those that it has subscribed to");
    }

    private void review(String table, long used, int size, String text, String remedy) {
        Key key = new Key(table, ControlQueues.NOBODY);
        if (isNearlyFull(used, size)) {
            note(key, Problem.warning(used + " of " + size + " " + text, remedy));
        } else {
            problems.remove(key);
        }
    }

    private void note(Key key, Problem problem) {
        forgetOld();
        if (problems.put(key, new Seen(problem, lastHeard.triggers())) == null) {
            observer.warn(problem.text());
        }
    }

    private void forgetOld() {
        long memory = Math.max(MEMORY_CYCLES, MEMORY_NS / bus.cycleNs());
        problems.values().removeIf(seen -> lastHeard.triggers() - seen.at() > memory);
    }
}
