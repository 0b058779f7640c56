package dev.cantus.masterless.chain;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.masterless.plan.Plan;
import dev.cantus.masterless.plan.Reaction;
import dev.cantus.masterless.plan.TimeSlot;
import dev.cantus.node.spi.Timekeeper.TimeSlots;

/**
 * A chain in linear time, which runs through one round from the end of each start frame, as the paper's engine does
 * from its top dead centre. The round is written for the top speed, so a tick is never shorter than a nanosecond.
 */
final class LinearChainExecutor extends ChainExecutor {
    /** A longer wait than so many rounds is a standstill, and no measure of speed. */
    private static final int SLOWEST = 100;

    private long runBaseNs;
    private long runStartNs;
    private long nextStartNs = CanPort.NEVER;
    private double tickNs = 1;

    LinearChainExecutor(Plan plan, String nodeName, PendingTables pendingTables) {
        super(plan, nodeName, pendingTables);
    }

    @Override
    public void start(TimeSlots nodePort, long nowNs) {
        super.start(nodePort, nowNs);
        nodePort.run();
        if (plan.softWindows().stream().anyMatch(window -> window.untilNs() >= plan.roundNs())) {
            nodePort.openUntil(CanPort.NEVER);
        }
    }

    @Override
    protected long localNs(long virtualNs) {
        if (virtualNs >= runBaseNs + plan.roundNs()) {
            return CanPort.NEVER;
        }
        return Math.min(runStartNs + ticksNs(virtualNs - runBaseNs), nextStartNs);
    }

    @Override
    long ticksNs(long ticks) {
        return (long) ((double) ticks * tickNs);
    }

    /** What the next start has cut short is sent at once, and so is still to come. */
    @Override
    protected boolean isExpected(TimeSlot timeSlot, long baseNs) {
        return super.isExpected(timeSlot, baseNs) && nextStartNs == CanPort.NEVER;
    }

    @Override
    void onFrame(CanFrame seen, int stream, long endNs) {
        if (stream != TimeSlot.NO_STREAM
                && plan.stream(stream).tag() == plan.stream(chain.start()).tag()) {
            // Of several sensors that see the same start, the first counts.
            boolean repeats = nextStartNs != CanPort.NEVER || (isPlaying() && endNs - runStartNs < plan.roundNs() / 2);
            nextStartNs = repeats ? nextStartNs : endNs;
        } else if (isPlaying() && nextStartNs == CanPort.NEVER) {
            long startNs = endNs - plan.bus().timing().exactNs(seen);
            int index = matcher.timeSlotOf(seen, (long) ((double) (startNs - runStartNs) / tickNs) + plan.skewNs());
            if (index != TimeSlotMatcher.NONE
                    && startNs
                            >= localNs(runBaseNs + plan.timeSlots().get(index).earliestNs()) - plan.skewNs()) {
                react(
                        index,
                        runBaseNs,
                        startNs + ticksNs(plan.frameNs(plan.timeSlots().get(index))));
            }
        }
    }

    @Override
    long keepTime(long nowNs) {
        long dueNs = play(nowNs);
        if (nextStartNs == CanPort.NEVER) {
            if (!isPlaying() && !pendingTables.isEmpty()) {
                handOver(nowNs);
                return nowNs;
            }
            return dueNs;
        }
        long startNs = nextStartNs;
        nextStartNs = CanPort.NEVER;
        double rounds = isPlaying() ? (double) (startNs - runStartNs) / (double) plan.roundNs() : 1;
        if (pendingTables.isEmpty()) {
            run(startNs, rounds);
            return play(nowNs);
        }
        if (handOver(nowNs) instanceof LinearChainExecutor successor) {
            successor.run(startNs, rounds * (double) plan.roundNs() / (double) successor.plan.roundNs());
        }
        return nowNs;
    }

    private void run(long startNs, double rounds) {
        tickNs = chain.followsSpeed() && rounds <= SLOWEST ? Math.max(1, rounds) : 1;
        runStartNs = startNs;
        runBaseNs += plan.roundNs();
        forgetActions();
        port().openUntil(Long.MIN_VALUE);
        playFrom(runBaseNs);
        react(Reaction.START, runBaseNs, startNs);
    }
}
