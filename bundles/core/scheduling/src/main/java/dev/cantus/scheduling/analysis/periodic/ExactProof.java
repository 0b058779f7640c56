package dev.cantus.scheduling.analysis.periodic;

import dev.cantus.scheduling.analysis.Arithmetic;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.packing.Backlog;
import dev.cantus.scheduling.analysis.packing.WindowPacker;
import dev.cantus.scheduling.analysis.packing.WindowSelection;
import dev.cantus.support.text.Units;
import java.nio.channels.Selector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The exact analysis: plays the real policy on the real phases, from the live backlog until that repeats, and keeps
 * the windows as a table. Unlike the timeline of the FTT-CAN paper it assumes no critical instant, because releasing
 * all streams together is not the worst case.
 */
final class ExactProof implements DeadlineProof {
    // These keep an admission well under a second, and its table within a few megabytes.
    private static final long MAX_STREAM_CYCLES = 24_000_000;
    private static final long MAX_INSTANCES = 2_500_000;
    private static final long MAX_CYCLES = 400_000;
    private static final int MAX_ROUNDS = 64;

    private final long firstCycle;
    private final int[] worstCases;
    private final int hyperperiod;
    private final BitSet drained = new BitSet();
    private int[] windowEnds;
    private short[] indexes;
    private int cycles;
    private int instances;
    private int loopStart;
    private long heaviestNs;

    /** The table starts with room for a little more than one hyperperiod, unless that is long. */
    private ExactProof(Backlog start, int hyperperiod, int instancesInIt) {
        this.hyperperiod = hyperperiod;
        windowEnds = new int[Math.min(1 << 15, 64 + hyperperiod * 9 / 8)];
        indexes = new short[Math.min(1 << 19, 256 + instancesInIt * 9 / 8)];
        firstCycle = start.cycle();
        worstCases = new int[start.size()];
    }

    /** Returns the verdict, or null if the schedule takes too long to repeat. */
    static @Nullable Verdict<DeadlineProof> play(Backlog start, WindowPacker packer, long windowNs, boolean backups) {
        long hyperperiod = hyperperiod(start);
        double instancesPerCycle =
                start.streams().stream().mapToDouble(s -> 1.0 / s.period()).sum();
        double affordableCycles = Math.min(
                MAX_CYCLES, Math.min((double) MAX_STREAM_CYCLES / start.size(), MAX_INSTANCES / instancesPerCycle));
        long rounds = Math.min(MAX_ROUNDS, (long) affordableCycles / hyperperiod);

        if (rounds == 0) {
            return null;
        }
        ExactProof proof = new ExactProof(start, (int) hyperperiod, (int) (instancesPerCycle * (double) hyperperiod));
        return proof.play(
                start.copy(),
                packer,
                windowNs,
                backups ? new TakeoverCheck(start, hyperperiod, windowNs) : null,
                rounds);
    }

    private @Nullable Verdict<DeadlineProof> play(
            Backlog backlog, WindowPacker packer, long windowNs, @Nullable TakeoverCheck takeover, long rounds) {
        ReleaseWheel releases = new ReleaseWheel(backlog);
        WindowSelection waiting = new WindowSelection(backlog.size());
        WindowSelection packed = new WindowSelection(backlog.size());
        List<Backlog> roundStarts = new ArrayList<>(List.of(backlog.copy()));
        long allBegunCycle = IntStream.range(0, backlog.size())
                .mapToLong(i -> backlog.release(i) - backlog.stream(i).period() + 1)
                .max()
                .orElse(0);
        Optional<String> doubt = Optional.empty();
        while (cycles < rounds * hyperperiod) {
            releases.releaseInto(waiting);
            WindowSelection sent = waiting.loadNs() <= windowNs ? waiting : packed;
            if (sent == packed) {
                packer.pack(backlog, waiting, packed);
                doubt = takeover == null || doubt.isPresent() ? doubt : takeover.doubt(backlog, packed);
            }
            append(backlog, sent);
            backlog.advance(sent);
            for (int i = 0; i < sent.count(); i++) {
                releases.enter(sent.index(i));
            }
            sent.clear();
            if (hasLate(backlog, waiting)) {
                return new Verdict.Unfit<>(backlog.stream(backlog.firstLate()).subject()
                        + " would be late: its frame finds no room in the hard window of " + Units.time(windowNs)
                        + " within its deadline");
            }
            if (closesLoop(backlog, waiting.count() == 0 && backlog.cycle() >= allBegunCycle, roundStarts)) {
                return doubt.isEmpty() ? new Verdict.Fits<>(this) : new Verdict.Unfit<>(doubt.get());
            }
        }
        return null;
    }

    private static boolean hasLate(Backlog backlog, WindowSelection waiting) {
        for (int i = 0; i < waiting.count(); i++) {
            if (backlog.cyclesLeft(waiting.index(i)) <= 0) {
                return true;
            }
        }
        return false;
    }

    /** Two backlogs a hyperperiod apart are the same if both are drained. One that never drains is compared with each earlier round's. */
    private boolean closesLoop(Backlog backlog, boolean isDrained, List<Backlog> roundStarts) {
        drained.set(cycles, isDrained);
        if (isDrained && cycles >= hyperperiod && drained.get(cycles - hyperperiod)) {
            loopStart = cycles - hyperperiod;
            return true;
        }
        if (cycles % hyperperiod == 0) {
            for (Backlog earlier : roundStarts) {
                if (backlog.repeats(earlier)) {
                    loopStart = (int) (earlier.cycle() - firstCycle);
                    return true;
                }
            }
            roundStarts.add(backlog.copy());
        }
        return false;
    }

    @Override
    public Selector selector() {
        return this::select;
    }

    @Override
    public boolean exact() {
        return true;
    }

    @Override
    public int worstCaseCycles(int index) {
        return worstCases[index];
    }

    @Override
    public long heaviestWindowNs() {
        return heaviestNs;
    }

    @Override
    public boolean holdsFrom(Backlog backlog) {
        return false;
    }

    private void select(Backlog backlog, WindowSelection selection) {
        long offset = backlog.cycle() - firstCycle;
        int row = (int) (offset < cycles ? offset : loopStart + (offset - loopStart) % (cycles - loopStart));
        selection.clear();
        for (int i = row == 0 ? 0 : windowEnds[row - 1]; i < windowEnds[row]; i++) {
            selection.add(backlog, indexes[i]);
        }
    }

    private void append(Backlog backlog, WindowSelection selection) {
        if (instances + selection.count() > indexes.length) {
            indexes = Arrays.copyOf(indexes, 2 * (instances + selection.count()));
        }
        if (cycles == windowEnds.length) {
            windowEnds = Arrays.copyOf(windowEnds, 2 * cycles);
        }
        for (int i = 0; i < selection.count(); i++) {
            int index = selection.index(i);
            indexes[instances++] = (short) index;
            worstCases[index] = Math.max(worstCases[index], (int) (backlog.cycle() - backlog.release(index)) + 1);
        }
        windowEnds[cycles++] = instances;
        heaviestNs = Math.max(heaviestNs, selection.loadNs());
    }

    /** Stops growing once it is beyond reach. */
    private static long hyperperiod(Backlog backlog) {
        long multiple = 1;
        for (int i = 0; i < backlog.size() && multiple <= MAX_CYCLES; i++) {
            long period = backlog.stream(i).period();
            multiple = multiple / Arithmetic.gcd(multiple, period) * period;
        }
        return multiple;
    }
}
