package dev.cantus.devices.ctl;

import dev.cantus.can.CanTransport;
import dev.cantus.devices.DeviceRegistry;
import dev.cantus.devices.MessageIndex;
import dev.cantus.management.ManagedBus;
import dev.cantus.network.log.DeltaTimes;
import dev.cantus.network.log.LogEntry;
import dev.cantus.network.log.LogReader;
import dev.cantus.network.text.BadInputException;
import dev.cantus.support.json.Json;
import dev.cantus.support.text.Units;
import dev.cantus.support.text.Wording;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "replay", description = "Send the frames of a log, in its order and with its timing.")
final class ReplayCommand extends FrameCommand {
    private static final double SLOWEST = 0.001;

    /** Far beyond any wait that will be seen to its end, and still safe to add to the clock. */
    private static final double FURTHEST_NS = 1e18;

    @Parameters(paramLabel = "FILE", description = "The log.")
    Path file = Path.of("");

    @Option(names = "--speed", paramLabel = "FACTOR", description = "2 is twice as fast. Default: 1.")
    double speed = 1;

    @Option(names = "--from", paramLabel = "INTERFACE", description = "Which frames, where the log has several buses.")
    @Nullable
    String from;

    @Option(names = "--skip-bad-lines", description = "Leave out and count the lines that make no sense.")
    boolean skipBadLines;

    @Option(
            names = "--times",
            paramLabel = "absolute|delta",
            description = "delta: each is the gap since the frame before, as from candump -td. Default: as they look.")
    @Nullable
    Times times;

    enum Times {
        ABSOLUTE,
        DELTA
    }

    private final DeltaTimes deltaTimes = new DeltaTimes();

    private long sent;
    private long leftOut;
    private long remoteLeftOut;
    private int firstLeftOut;

    @Override
    void run(ManagedBus bus, DeviceRegistry registry, PrintStream out) throws BadInputException, InterruptedException {
        CanTransport transport = bus.node().transport();
        if (Double.isNaN(speed) || speed < SLOWEST) {
            throw new IllegalArgumentException("--speed is at least " + SLOWEST);
        }
        if (transport.listenOnly()) {
            throw new IllegalStateException(bus.name() + " is listen-only");
        }
        check(bus);
        if (bus.grants().isEmpty() && bus.facade().isBusRunning()) {
            bus.directory().awaitBriefly();
        }
        if (times == null) {
            times = deltaTimes.areLikely() ? Times.DELTA : Times.ABSOLUTE;
        }
        try (LogReader log = LogReader.of(file, skipBadLines);
                FramePlayer player = new FramePlayer(transport, busCheck)) {
            play(log, player, bus, messageIndex(bus, registry));
            log.warnings().forEach(warning -> System.err.println("warning: " + warning));
            report(player, log.errorFrames() + remoteLeftOut, out);
        }
    }

    /** Reads the whole log first, so that a bad one sends nothing. */
    private void check(ManagedBus bus) throws BadInputException {
        if (Files.exists(file) && !Files.isRegularFile(file)) {
            throw new IllegalArgumentException(file + " is not a regular file");
        }
        String source = null;
        try (LogReader log = LogReader.of(file, skipBadLines)) {
            for (LogEntry entry = log.next(); entry != null; entry = log.next()) {
                deltaTimes.add(entry.timeNs());
                if (!isChosen(entry)) {
                    continue;
                }
                if (source != null && !source.equals(entry.bus())) {
                    throw log.error("the log has both " + source + " and " + entry.bus() + "; choose with --from");
                }
                if (entry.frame().fd() && !bus.node().transport().timing().fd()) {
                    throw log.error("this is an FD frame, and " + bus.name() + " is classic CAN");
                }
                source = entry.bus();
            }
        }
        if (source == null) {
            throw new IllegalArgumentException(file + " has no data frames" + (from == null ? "" : " from " + from));
        }
    }

    /** Time that steps back, as where two logs were joined, counts as no time. */
    private void play(LogReader log, FramePlayer player, ManagedBus bus, MessageIndex messageIndex)
            throws BadInputException, InterruptedException {
        CantusFrames cantus = CantusFrames.on(bus);
        long startNs = System.nanoTime();
        long previousNs = LogEntry.NO_TIME;
        double elapsedNs = 0;
        for (LogEntry entry = log.next(); entry != null; entry = log.next()) {
            if (entry.timeNs() != LogEntry.NO_TIME) {
                long gapNs = times == Times.DELTA
                        ? entry.timeNs()
                        : previousNs == LogEntry.NO_TIME ? 0 : Math.max(0, entry.timeNs() - previousNs);
                elapsedNs += sent + leftOut == 0 ? 0 : gapNs / speed;
                previousNs = entry.timeNs();
            }
            if (!isChosen(entry)) {
                continue;
            }
            // Old triggers, and frames under the numbers of live nodes, would throw a running network into disorder.
            if (bus.facade().membership().bus() != null
                    && messageIndex.mayBeCantus(entry.frame())
                    && cantus.includes(entry.frame())) {
                firstLeftOut = leftOut++ == 0 ? entry.frame().id() : firstLeftOut;
            } else if (entry.frame().remote() && !bus.node().transport().carriesRemoteFrames()) {
                remoteLeftOut++;
            } else {
                player.play(entry.frame(), startNs + (long) Math.min(elapsedNs, FURTHEST_NS));
                sent++;
            }
        }
        player.finish();
    }

    private void report(FramePlayer player, long withoutData, PrintStream out) {
        out.println(
                json
                        ? new Json()
                                .put("sent", sent - player.lost())
                                .put("left_out", leftOut + withoutData)
                                .putMicros("max_late_us", player.worstLatenessNs())
                        : "replayed " + Wording.count(sent - player.lost(), "frame") + ", at most "
                                + Units.time(player.worstLatenessNs() / 1000 * 1000) + " late");
        if (leftOut > 0) {
            System.err.println("left out " + Wording.count(leftOut, "frame")
                    + " with identifiers of Cantus, because the bus has a master; the first is %08X"
                            .formatted(firstLeftOut));
        }
        if (withoutData > 0) {
            System.err.println("left out "
                    + Wording.count(withoutData, remoteLeftOut > 0 ? "remote or error frame" : "error frame"));
        }
        if (player.lost() > 0) {
            throw new IllegalStateException("the transport gave up " + Wording.count(player.lost(), "frame"));
        }
    }

    private boolean isChosen(LogEntry entry) {
        return from == null || from.equals(entry.bus());
    }
}
