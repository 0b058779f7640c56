package dev.cantus.cli.offline;

import dev.cantus.cli.home.Installation;
import dev.cantus.cli.options.ExitStatus;
import dev.cantus.cli.options.HomeOption;
import dev.cantus.cli.options.PolicyJars;
import dev.cantus.network.BusSettings;
import dev.cantus.network.file.NetworkReader;
import dev.cantus.network.text.BadInputException;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.simulator.campaign.Campaign;
import dev.cantus.simulator.campaign.Outcome;
import dev.cantus.simulator.campaign.Trial;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "campaign",
        description = "Run random networks through random faults in virtual time, and check what must always hold.")
public final class CampaignCommand implements Callable<Integer> {
    /** A fixed list, so that a seed means the same whatever else is installed. */
    private static final List<String> POLICIES = List.of("dm", "edf", "llf", "rm");

    private static final int PROGRESS_EVERY = 1000;

    @Option(names = "--seeds", paramLabel = "N", description = "How many seeds to run. Default: 300.")
    private long seeds = 300;

    @Option(names = "--from", paramLabel = "S", description = "The first seed. Default: 1.")
    private long from = 1;

    @Option(
            names = "--timing",
            paramLabel = "KIND",
            description = "master, calendar or chained. Default: all, and with --replay master.")
    private @Nullable String timing;

    @Option(names = "--replay", paramLabel = "S", description = "Run this seed alone, and tell what happened in it.")
    private @Nullable Long replay;

    @Option(
            names = "--log",
            paramLabel = "FILE",
            description = "With --replay: write every frame there, as candump does.")
    private @Nullable Path log;

    @Option(names = "--json", description = "Print the result as JSON.")
    private boolean json;

    @Mixin
    private final HomeOption homeOption = new HomeOption();

    @Override
    public Integer call() throws BadInputException {
        if (seeds < 1) {
            throw new BadInputException("--seeds " + seeds, "a campaign needs at least one seed");
        }
        if (log != null && replay == null) {
            throw new BadInputException("--log", "it needs --replay");
        }
        PolicyJars jars = new PolicyJars(Installation.current(), homeOption.home());
        List<SchedulingPolicy> policies = new ArrayList<>();
        for (String name : POLICIES) {
            policies.add(jars.named(name));
        }
        List<BusSettings.Timing> timings = timing == null
                ? List.of(BusSettings.Timing.values())
                : List.of(NetworkReader.busSettings(Map.of("timing", timing)).timing());
        Campaign campaign = replay == null
                ? Campaign.run(from, seeds, timings, policies, this::progress)
                : replay(Trial.of(replay, timings.get(0), policies));
        System.out.print(json ? campaign.json() + "\n" : campaign.text());
        return campaign.failed() == 0 ? ExitStatus.FINE : ExitStatus.REFUSED;
    }

    private Campaign replay(Trial trial) throws BadInputException {
        try (Writer out = log == null ? Writer.nullWriter() : Files.newBufferedWriter(log)) {
            trial.simulation().log(out);
            Outcome outcome = trial.run();
            if (!json) {
                outcome.story().forEach(event -> System.out.println(event + "."));
            }
            Campaign campaign = new Campaign();
            campaign.add(outcome);
            return campaign;
        } catch (IOException e) {
            throw new BadInputException(String.valueOf(log), "cannot write the log there");
        }
    }

    private void progress(long done) {
        if (done % PROGRESS_EVERY == 0 && done < seeds) {
            System.err.println("ran " + done + " of " + seeds + " seeds");
        }
    }
}
