package dev.cantus.shell;

import dev.cantus.management.BusStatus;
import dev.cantus.management.ManagedBus;
import dev.cantus.management.Management;
import dev.cantus.management.Problems;
import dev.cantus.supervision.Problem;
import dev.cantus.support.json.Json;
import dev.cantus.support.text.Table;
import java.io.PrintStream;
import java.util.List;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;

@Command(name = "status", description = "Show how each bus is doing, and what is wrong.")
final class StatusCommand extends BusCommand {
    private final Problems problems;

    StatusCommand(Problems problems) {
        this.problems = problems;
    }

    @Override
    void run(Management management, PrintStream out) {
        List<BusStatus> all = (busName == null ? management.buses() : List.of(management.bus(busName)))
                .stream().map(ManagedBus::status).toList();
        List<Problem> wrong = problems.list();
        if (json) {
            out.println(new Json()
                    .put("buses", all.stream().map(BusStatus::json).toList())
                    .put("problems", Problems.json(wrong)));
            return;
        }
        out.print(all.stream().map(BusStatus::text).collect(Collectors.joining("\n")));
        for (Problem problem : wrong) {
            out.printf(
                    "%n%-8s %s%n%-8s %s%n",
                    problem.severity().label(),
                    Table.plain(problem.source() + ": " + problem.cause()),
                    "remedy",
                    Table.plain(problem.remedy()));
        }
    }
}
