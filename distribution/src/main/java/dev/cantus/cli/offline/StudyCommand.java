package dev.cantus.cli.offline;

import dev.cantus.cli.home.Installation;
import dev.cantus.cli.options.ExitStatus;
import dev.cantus.cli.options.HomeOption;
import dev.cantus.cli.options.PolicyJars;
import dev.cantus.network.text.BadInputException;
import dev.cantus.simulator.analysis.AdmissionStudy;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "study",
        description = "Run an experiment on random networks.",
        synopsisSubcommandLabel = "STUDY",
        subcommands = StudyCommand.Admission.class)
public final class StudyCommand {
    @Command(
            name = "admission",
            description = "Measure the share of random sets that C1, C2 and Cantus admit, against their load.")
    static final class Admission implements Callable<Integer> {
        @Option(names = "--out", paramLabel = "FILE", description = "Draw the result there, as SVG.")
        private @Nullable Path out;

        @Option(names = "--sets", paramLabel = "N", description = "The sets drawn for each load. Default: 200.")
        private int sets = 200;

        @Option(names = "--seed", paramLabel = "S", description = "The same seed gives the same sets. Default: 1.")
        private long seed = 1;

        @Option(names = "--policy", paramLabel = "NAME", description = "The policy that Cantus uses. Default: edf.")
        private String policy = "edf";

        @Option(names = "--json", description = "Print the result as JSON.")
        private boolean json;

        @Mixin
        private final HomeOption homeOption = new HomeOption();

        @Override
        public Integer call() throws BadInputException {
            if (sets < 1) {
                throw new BadInputException("--sets " + sets, "a study needs at least one set");
            }
            var chosen = new PolicyJars(Installation.current(), homeOption.home()).named(policy);
            AdmissionStudy study = PolicyCall.run(policy, () -> AdmissionStudy.run(chosen, sets, seed));
            System.out.print(json ? study.json() + "\n" : study.text());
            if (out != null) {
                try {
                    Files.writeString(out, study.svg());
                } catch (IOException e) {
                    throw new BadInputException(out.toString(), "cannot write the plot there");
                }
            }
            return ExitStatus.FINE;
        }
    }
}
