package dev.cantus.management;

import dev.cantus.scheduling.service.MasterState;
import dev.cantus.supervision.Problem;
import dev.cantus.support.json.Json;
import dev.cantus.support.text.Wording;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** How this gateway stands among the masters of a bus, in words and as JSON. */
record MasterStatus(MasterState overview) {
    String duty() {
        return switch (overview.duty()) {
            case LEADING -> "leader";
            case IN_STEP -> "backup";
            case CATCHING_UP -> "catching up";
            case STRAY -> "stray";
        };
    }

    String text() {
        return switch (overview.duty()) {
            case LEADING ->
                overview.backups().stream()
                        .map(backup -> ", " + overview.nameOf(backup.node())
                                + (backup.inStep() ? " is in step" : " is catching up"))
                        .collect(Collectors.joining("", "this one leads", ""));
            case IN_STEP -> "this one is a backup, in step";
            case CATCHING_UP -> "this one is a backup, catching up";
            case STRAY -> "this one is a stray, and keeps silent";
        };
    }

    String roleOf(int node, int self) {
        if (node == self) {
            return overview.duty() == MasterState.Duty.LEADING ? "master" : "backup master";
        }
        return overview.backups().stream().anyMatch(backup -> backup.node() == node) ? "backup master" : "";
    }

    List<Json> backups() {
        return overview.backups().stream()
                .map(backup -> new Json()
                        .put("name", overview.nameOf(backup.node()))
                        .put("rank", backup.rank())
                        .put("in_step", backup.inStep())
                        .put("has_policy", backup.hasPolicy()))
                .toList();
    }

    List<Problem> problems() {
        List<Problem> problems = new ArrayList<>(overview.problems());
        int missing = overview.proven().rules().backups() - overview.backups().size();
        if (overview.duty() == MasterState.Duty.LEADING && missing > 0) {
            problems.add(Problem.warning(
                    Wording.count(missing, "backup master") + " cannot be heard",
                    "start each, and check its wiring and its rank"));
        }
        overview.backups().stream()
                .filter(backup -> !backup.hasPolicy())
                .forEach(backup -> problems.add(Problem.warning(
                        overview.nameOf(backup.node())
                                + " lacks the policy or has another version, and would take over without it",
                        "deploy the leader's jar there")));
        return problems;
    }
}
