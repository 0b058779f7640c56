package dev.cantus.management;

import dev.cantus.protocol.Roster;
import dev.cantus.scheduling.analysis.Verdict;
import dev.cantus.scheduling.service.MasterState;
import dev.cantus.support.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * What a switch of policy would do.
 *
 * @param refusal why it would be refused, if it would
 * @param changes the streams whose worst case would change
 */
public record PolicyPreview(String policy, Optional<String> refusal, List<Change> changes) {
    /** A stream's worst case now, and after the switch. */
    public record Change(String subject, String publisher, long nowNs, long thenNs) {}

    static PolicyPreview of(String policy, MasterState now, Verdict<MasterState> then) {
        if (!then.fits()) {
            return new PolicyPreview(policy, Optional.of(then.reason()), List.of());
        }
        List<Change> changes = new ArrayList<>();
        for (Roster.Entry entry : now.roster().streams()) {
            Long nowNs = now.worstCaseNs(entry.stream());
            Long thenNs =
                    then.get().roster().streams().contains(entry) ? then.get().worstCaseNs(entry.stream()) : null;
            if (nowNs != null && thenNs != null && !nowNs.equals(thenNs)) {
                changes.add(new Change(
                        entry.asked().subject(), now.nameOf(entry.stream().node()), nowNs, thenNs));
            }
        }
        return new PolicyPreview(policy, Optional.empty(), changes);
    }

    public Json json() {
        return new Json()
                .put("policy", policy)
                .put("admitted", refusal.isEmpty())
                .put("dry_run", true)
                .put("reason", refusal.orElse(null))
                .put(
                        "changes",
                        changes.stream()
                                .map(change -> new Json()
                                        .put("subject", change.subject())
                                        .put("publisher", change.publisher())
                                        .putMicros("worst_case_us", change.nowNs())
                                        .putMicros("new_worst_case_us", change.thenNs()))
                                .toList());
    }
}
