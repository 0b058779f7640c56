package dev.cantus.scheduling.analysis.periodic;

import dev.cantus.scheduling.analysis.Arithmetic;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.analysis.packing.Backlog;
import dev.cantus.scheduling.analysis.packing.WindowPacker;
import dev.cantus.scheduling.analysis.packing.WindowSelection;
import dev.cantus.support.text.Units;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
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
    private int[] windowEnds = new int[64];
    private short[] indexes = new short[256];
    private int cycles;
    private int instances;
    private int loopStart;

    private ExactProof(Backlog start) {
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

        ExactProof proof = new ExactProof(start);
        Optional<String> doubt = Optional.empty();
        Backlog backlog = start.copy();
        WindowSelection selection = new WindowSelection(start.size());
        TakeoverCheck takeover = backups ? new TakeoverCheck(start, hyperperiod, windowNs) : null;
        List<Backlog> roundStarts = new ArrayList<>();
        for (int round = 0; round < rounds; round++) {
            roundStarts.add(backlog.copy());
            for (long i = 0; i < hyperperiod; i++) {
                boolean allFit = selection.addAllWaiting(backlog, windowNs);
                if (!allFit) {
                    packer.pack(backlog, selection);
                    doubt = takeover == null || doubt.isPresent() ? doubt : takeover.doubt(backlog, selection);
                }
                proof.append(backlog, selection);
                backlog.advance(selection);
                int late = allFit ? -1 : backlog.firstLate();
                if (late >= 0) {
                    return new Verdict.Unfit<>(backlog.stream(late).subject()
                            + " would be late: its frame finds no room in the hard window of " + Units.time(windowNs)
                            + " within its deadline");
                }
            }
            for (Backlog earlier : roundStarts) {
                if (backlog.repeats(earlier)) {
                    proof.loopStart = (int) (earlier.cycle() - start.cycle());
                    return doubt.isEmpty() ? new Verdict.Fits<>(proof) : new Verdict.Unfit<>(doubt.get());
                }
            }
        }
        return null;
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
