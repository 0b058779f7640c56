package dev.cantus.shell;

import dev.cantus.management.Management;
import dev.cantus.scheduling.service.PlanService;
import dev.cantus.support.json.Json;
import java.io.PrintStream;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "plan",
        description =
                "Show the calendar or the tables of a bus with no master, or download new tables to a running chain.")
final class PlanCommand extends BusCommand {
    @Parameters(index = "0", arity = "0..1", paramLabel = "show|download")
    String action = "show";

    @Parameters(index = "1", arity = "0..1", paramLabel = "FILE", description = "A network file.")
    @Nullable
    Path file;

    @Override
    void run(Management management, PrintStream out) throws InterruptedException {
        if (!action.equalsIgnoreCase(file == null ? "show" : "download")) {
            throw new IllegalArgumentException("say 'plan show' or 'plan download FILE'");
        }
        PlanService plan = management.bus(busName).requirePlan();
        if (file == null) {
            out.print(json ? plan.json() + "\n" : plan.text());
        } else {
            plan.download(file);
            out.println(
                    json
                            ? new Json().put("downloaded", file.toString())
                            : "The tables have been sent, and all running nodes will switch to them together.");
        }
    }
}
