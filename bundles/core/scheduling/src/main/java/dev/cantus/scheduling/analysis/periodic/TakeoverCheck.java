package dev.cantus.scheduling.analysis.periodic;

import dev.cantus.scheduling.analysis.packing.Backlog;
import dev.cantus.scheduling.analysis.packing.WindowSelection;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;

/**
 * Proves, beside a {@link ExactProof}, that a backup master without the policy could take over in any cycle: wherever the
 * policy's window differs from the fallback's, the fallback is played on until it meets a backlog known to be safe.
 */
final class TakeoverCheck {
    private static final long MAX_STREAM_CYCLES = 24_000_000;

    private final long hyperperiod;
    private final long windowNs;
    private final DeadlineProof.Selector fallback;
    private final WindowSelection selection;
    private final Set<Long> safe = new HashSet<>();
    private long cyclesLeft;

    TakeoverCheck(Backlog start, long hyperperiod, long windowNs) {
        this.hyperperiod = hyperperiod;
        this.windowNs = windowNs;
        this.fallback = new EarliestDeadlineOrder(start.streams(), windowNs).selector();
        this.selection = new WindowSelection(start.size());
        this.cyclesLeft = Math.min(MAX_STREAM_CYCLES / Math.max(1, start.size()), 1_000_000);
    }

    /** Returns why a backup could not take over at a backlog from which the policy sends this. */
    Optional<String> doubt(Backlog at, WindowSelection policySends) {
        fallback.select(at, selection);
        if (selection.sameAs(policySends)) {
            return Optional.empty();
        }
        // A backlog that this very run has met before is safe too: the run has then come full circle.
        for (Backlog backlog = at.copy(); safe.add(backlog.fingerprint(hyperperiod)); ) {
            if (!selection.addAllWaiting(backlog, windowNs)) {
                fallback.select(backlog, selection);
            }
            backlog.advance(selection);
            int late = backlog.firstLate();
            if (late >= 0) {
                return Optional.of(backlog.stream(late).subject() + " would be late if a backup master took over");
            }
            if (--cyclesLeft < 0) {
                return Optional.of(
                        "the periods take too long to repeat to prove that a backup master could take over from this policy");
            }
        }
        return Optional.empty();
    }
}
