package dev.cantus.simulator;

import dev.cantus.master.Master;
import dev.cantus.master.admission.InitialTables;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.WireWriter;
import dev.cantus.protocol.control.ControlCodec;
import dev.cantus.protocol.control.ControlWord;
import dev.cantus.protocol.control.Identity;
import dev.cantus.scheduling.analysis.admission.ProvenRequirements;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * How long a network's control traffic can take, while hosts keep their budget and the bus has no faults. It counts the
 * frames and turns that the protocol needs, and adds a margin. These are no proofs: the fault campaign holds every
 * network that it draws to them.
 */
public final class ControlTimes {
    /** Beacons and the first probe of each search take up to four cycles in sixteen, and idle turns one in eight. */
    private static final double MARGIN = 1.6;

    /** A verdict, the cycles until it is told, and a backup's report. */
    private static final int UPDATE_CYCLES = 12;

    /** The leader waits so long for a backup that has died. */
    private static final int DEAD_BACKUP_CYCLES = 160;

    private static final int PROPOSAL_BYTES = 14;
    private static final int DONE_FRAMES = 1;

    private static final long TENTH_NS = 100_000_000;

    private final BusParameters bus;
    private final InitialTables tables;
    private final int nodes;
    private final int backups;

    /** The asynchronous window beside twice the average periodic load. */
    private final long windowNs;

    private ControlTimes(InitialTables tables) {
        ProvenRequirements proven = tables.proven();
        this.tables = tables;
        this.bus = proven.rules().bus();
        this.nodes = tables.roster().nodes().size();
        this.backups = proven.rules().backups();
        long loadNs = Math.min(proven.hardWindowNs(), 2 * (long) proven.periodicLoadNs() + bus.longestFrameNs());
        this.windowNs = proven.budget().asynchronousNs(loadNs)
                - proven.budget().drainReserveNs()
                - bus.errorReserveNs()
                - bus.hostLatencyNs();
    }

    /** Returns nothing for a bus that has no master, or cannot run. */
    public static Optional<ControlTimes> of(CompiledNetwork network) {
        return network.commission().fits()
                ? Optional.of(new ControlTimes(network.commission().get()))
                : Optional.empty();
    }

    /** Returns the time from the start of all nodes with empty stores until every stream has run. */
    public long powerOnNs() {
        List<Roster.Entry> streams = tables.roster().streams();
        double frames = tables.roster().nodes().stream()
                        .mapToDouble(node -> cost(new Request.Hello(node.name(), true), 1))
                        .sum()
                + streams.stream().mapToDouble(entry -> announcing(entry)).sum();
        long mostRequests = 2
                + streams.stream()
                        .collect(Collectors.groupingBy(entry -> entry.stream().node(), Collectors.counting()))
                        .values()
                        .stream()
                        .max(Long::compare)
                        .orElse(0L);
        long longestPeriodNs = streams.stream()
                .mapToLong(entry -> entry.stream().terms() instanceof Terms.Periodic terms
                        ? terms.periodNs() + terms.deadlineNs()
                        : 0)
                .max()
                .orElse(0);
        double cycles = searchCycles() + frames + (double) mostRequests * turnCycles() + stateCycles() / 2;
        return roundedUp(Master.listeningNs(tables.proven().rules()) + withMargin(cycles) + longestPeriodNs);
    }

    /** Returns the time from a node's request until its answer, if every other node asks too and a backup dies or returns. */
    public long answerNs() {
        double each = tables.roster().streams().stream()
                        .mapToDouble(this::announcing)
                        .max()
                        .orElse(0)
                + UPDATE_CYCLES;
        double backupCycles = backups == 0 ? 0 : DEAD_BACKUP_CYCLES + stateCycles();
        return roundedUp(withMargin(2 * nodes * each + turnCycles() + backupCycles + searchCycles() / nodes));
    }

    private double announcing(Roster.Entry entry) {
        return cost(new Request.Announce(entry.asked()), described(entry));
    }

    /** Returns the cycles that the frames of a request, its proposal and its answer take. */
    private double cost(Request request, int answerFrames) {
        int bytes = ControlCodec.encode(0, request).length;
        return (frames(bytes) + Math.min(1, backups) * frames(bytes + PROPOSAL_BYTES) + answerFrames + DONE_FRAMES)
                / framesPerCycle();
    }

    private int described(Roster.Entry entry) {
        return frames(ControlCodec.encode(new Notice.Described(entry.stream())).length);
    }

    /** Returns the cycles that a node waits for its turns to send a request, and for the verdict. */
    private double turnCycles() {
        double contenders =
                bus.abortable() ? nodes : Math.max(1, (windowNs - bus.longestFrameNs()) / 2 / bus.longestFrameNs());
        return 4 * Math.ceil(nodes / contenders) + (1 + backups) * UPDATE_CYCLES;
    }

    private double stateCycles() {
        return backups == 0
                ? 0
                : frames(new WireWriter().roster(tables.roster()).length()) / framesPerCycle();
    }

    /** Each node may need a search of its own, at two cycles a probe, and then an update. */
    private double searchCycles() {
        int room = (int) Math.max(Identity.MIN_ROOM, (windowNs - bus.longestFrameNs()) / bus.frameNs(0));
        int probes = 0;
        for (int known = 0; known < Identity.BITS; probes++) {
            known += ControlWord.wantedBits(Identity.probe(bus, 0, known, known == 0 ? Identity.MIN_ROOM : room));
        }
        return nodes * (2.0 * probes + (backups == 0 ? 2 : UPDATE_CYCLES) / framesPerCycle());
    }

    /** A sender that cannot abort offers its next frame only once it has seen the last, in the first half of the window. */
    private double framesPerCycle() {
        long fitting = bus.abortable()
                ? (windowNs - bus.hostLatencyNs()) / (bus.longestFrameNs() + bus.hostLatencyNs())
                : windowNs / (2 * bus.longestFrameNs() + bus.hostLatencyNs());
        return Math.max(1, Math.min(bus.controlFrames(), fitting));
    }

    private int frames(int bytes) {
        return (bytes + bus.timing().maxBytes() - 1) / bus.timing().maxBytes();
    }

    private long withMargin(double cycles) {
        return (long) (MARGIN * cycles * (double) bus.cycleNs());
    }

    private static long roundedUp(long ns) {
        return (ns + TENTH_NS - 1) / TENTH_NS * TENTH_NS;
    }
}
