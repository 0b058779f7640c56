package dev.cantus.masterless.plan;

import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.Roster;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The time between two time slots, as one node may use it for soft and bulk frames that cannot be aborted. Gaps follow from the
 * plan and are no part of it, so a node of release 1.0 simply uses less of them.
 *
 * @param fromNs when the time slots before it have ended at the latest
 * @param untilNs of a shared gap, the last offer; of an owned one, when the last frame must have ended
 * @param owned whether the node has it to itself. Nothing can then hold its frames up, so it may hand over all that will fit.
 */
public record Gap(long fromNs, long untilNs, boolean owned) {
    /**
     * Returns a node's gaps. Those that are too short for all to share are dealt out in turn, and a node that has nobody to share
     * with owns them all.
     */
    public static List<Gap> of(Plan plan, int node) {
        List<Gap> shared = plan.softWindows().stream()
                .map(window -> new Gap(window.fromNs(), window.untilNs(), false))
                .toList();
        int[] owners = sendersOfSoftTraffic(plan, entry -> !entry.asked().equals(ChainTables.DOWNLOAD));
        if (plan.bus().abortable()
                || owners.length == 0
                || (plan.chain() != null && plan.chain().isLinear())) {
            return shared;
        }
        List<Gap> gaps = new ArrayList<>(sendersOfSoftTraffic(plan, entry -> true).length == 1 ? List.of() : shared);
        Set<Long> taken = gaps.stream().map(gap -> gap.fromNs % plan.roundNs()).collect(Collectors.toSet());
        List<Gap> free = between(plan).stream()
                .filter(gap -> !taken.contains(gap.fromNs % plan.roundNs()))
                .toList();
        IntStream.range(0, free.size())
                .filter(i -> owners[i % owners.length] == node)
                .forEach(i -> gaps.add(free.get(i)));
        return gaps;
    }

    /**
     * Each time slot allows for one frame that is in progress at its start. In a calendar, even slots that follow each other leave
     * a gap whenever the first one's frame comes early.
     */
    private static List<Gap> between(Plan plan) {
        List<Gap> gaps = new ArrayList<>();
        long freeNs = plan.timeSlots().stream().mapToLong(TimeSlot::endNs).max().orElse(0) - plan.roundNs();
        for (TimeSlot timeSlot : plan.timeSlots()) {
            long nextNs = plan.offerNs(timeSlot);
            if (nextNs >= freeNs) {
                long shiftNs = freeNs < 0 ? plan.roundNs() : 0;
                gaps.add(new Gap(
                        freeNs + shiftNs,
                        nextNs
                                - plan.skewNs()
                                - plan.bus().errorReserveNs()
                                + plan.bus().longestFrameNs()
                                + shiftNs,
                        true));
            }
            freeNs = Math.max(freeNs, timeSlot.endNs());
        }
        return gaps;
    }

    private static int[] sendersOfSoftTraffic(Plan plan, Predicate<Roster.Entry> among) {
        return plan.roster().streams().stream()
                .filter(entry -> entry.stream().terms().channelClass() != ChannelClass.HRT)
                .filter(among)
                .mapToInt(entry -> entry.stream().node())
                .distinct()
                .sorted()
                .toArray();
    }
}
