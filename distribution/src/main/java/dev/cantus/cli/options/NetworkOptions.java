package dev.cantus.cli.options;

import dev.cantus.cli.home.Installation;
import dev.cantus.master.planning.PolicyRunner;
import dev.cantus.network.Network;
import dev.cantus.network.file.NetworkReader;
import dev.cantus.network.text.BadInputException;
import dev.cantus.scheduling.SchedulingPolicy;
import dev.cantus.simulator.CompiledNetwork;
import dev.cantus.simulator.Report;
import dev.cantus.simulator.report.JsonReport;
import dev.cantus.simulator.report.TextReport;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What the commands that take a network share: its flags, the home that has its policy, and the form of the report. */
public final class NetworkOptions {
    private static final int MAX_WARNINGS_SHOWN = 10;

    @Mixin
    public final BusOptions bus = new BusOptions();

    @Mixin
    public final HomeOption homeOption = new HomeOption();

    @Option(names = "--json", description = "Print the report as JSON, and nothing else on standard output.")
    public boolean json;

    public Network read(Path file) throws BadInputException {
        Network network = NetworkReader.read(file, bus.flags());
        List<String> warnings = network.warnings();
        warnings.stream().limit(MAX_WARNINGS_SHOWN).forEach(warning -> System.err.println("warning: " + warning));
        if (warnings.size() > MAX_WARNINGS_SHOWN) {
            System.err.println(
                    "warning: ... and " + (warnings.size() - MAX_WARNINGS_SHOWN) + " more, which --json lists");
        }
        return network;
    }

    public PolicyJars policies() {
        return new PolicyJars(Installation.current(), homeOption.home());
    }

    public CompiledNetwork admit(Network network, boolean flood) throws BadInputException {
        SchedulingPolicy policy = policies().named(network.bus().policy());
        AtomicInteger decided = new AtomicInteger();
        long streams = network.channels().stream()
                .filter(channel -> channel.traffic().channelClass().equals("hrt"))
                .mapToLong(channel -> channel.publishers().size())
                .sum();
        try (ProgressLine unused = new ProgressLine(
                Duration.ofSeconds(3),
                () -> "admitting: " + decided + " of " + streams + " hard streams are decided")) {
            return CompiledNetwork.of(network, policy, flood, decided::set);
        } catch (RuntimeException | LinkageError | StackOverflowError e) {
            throw new BadInputException("the policy " + network.bus().policy(), new PolicyRunner.Failure(e).what());
        }
    }

    public void print(Report report) {
        System.out.print(json ? JsonReport.of(report) + "\n" : TextReport.of(report));
    }
}
