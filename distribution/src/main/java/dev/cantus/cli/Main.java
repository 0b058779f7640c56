package dev.cantus.cli;

import dev.cantus.cli.ctl.CtlCommand;
import dev.cantus.cli.demo.DemoCommand;
import dev.cantus.cli.home.GatewayException;
import dev.cantus.cli.offline.AnalyzeCommand;
import dev.cantus.cli.offline.CampaignCommand;
import dev.cantus.cli.offline.DecodeCommand;
import dev.cantus.cli.offline.SimulateCommand;
import dev.cantus.cli.offline.StudyCommand;
import dev.cantus.cli.options.ExitStatus;
import dev.cantus.cli.project.HeaderCommand;
import dev.cantus.cli.project.NewCommand;
import dev.cantus.network.text.BadInputException;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;

/** The entry point, and the one place where a failure becomes a message and an exit status. */
@Command(
        name = "cantus",
        description = "Real-time publish/subscribe middleware for CAN.",
        subcommands = {
            DemoCommand.class,
            NewCommand.class,
            HeaderCommand.class,
            AnalyzeCommand.class,
            SimulateCommand.class,
            CampaignCommand.class,
            DecodeCommand.class,
            StudyCommand.class,
            RunCommand.class,
            CheckCommand.class,
            FeaturesCommand.class,
            CalibrateCommand.class,
            ProbeCommand.class
        },
        synopsisSubcommandLabel = "COMMAND",
        mixinStandardHelpOptions = true,
        versionProvider = Main.Version.class,
        scope = ScopeType.INHERIT)
public final class Main {
    private Main() {}

    public static void main(String[] args) {
        System.setProperty("java.util.logging.manager", LastingLogManager.class.getName());
        System.exit(commandLine().execute(args));
    }

    static CommandLine commandLine() {
        var cantus = new CommandLine(new Main())
                .addSubcommand("bench", bench())
                .addSubcommand(new CtlCommand())
                .setExpandAtFiles(false)
                .setParameterExceptionHandler(Main::badUsage)
                .setExecutionExceptionHandler(Main::badInput);
        // Options after the first word of a ctl command are that command's.
        Objects.requireNonNull(cantus.getSubcommands().get("ctl")).setStopAtPositional(true);
        return cantus;
    }

    /** {@code bin/cantus} puts the benchmarks on the class path only to run them. Otherwise the help just lists them. */
    private static CommandLine bench() {
        CommandLine bench;
        try {
            bench = new CommandLine(Class.forName("dev.cantus.benchmarks.BenchCommand"));
        } catch (ClassNotFoundException e) {
            Runnable absent = () -> {
                throw new GatewayException("the benchmarks are missing from lib/bench");
            };
            bench = new CommandLine(CommandSpec.wrapWithoutInspection(absent));
        }
        bench.getCommandSpec()
                .usageMessage()
                .description(
                        "Measure Cantus on this host, each figure beside its baseline. Keep the host quiet meanwhile.");
        return bench;
    }

    private static int badUsage(ParameterException problem, String[] args) {
        CommandLine command = problem.getCommandLine();
        command.getErr().println("cantus: " + problem.getMessage());
        command.getErr().println("Try '" + command.getCommandSpec().qualifiedName() + " --help'.");
        return ExitStatus.BAD_INPUT;
    }

    /** Any exception but these is a defect, and keeps its stack trace. */
    private static int badInput(Exception problem, CommandLine command, ParseResult parsed) throws Exception {
        if (!(problem instanceof BadInputException
                || problem instanceof GatewayException
                || problem instanceof IllegalArgumentException)) {
            throw problem;
        }
        command.getErr().println("cantus: " + problem.getMessage());
        return ExitStatus.BAD_INPUT;
    }

    static final class Version implements IVersionProvider {
        @Override
        public String[] getVersion() {
            String version = Main.class.getPackage().getImplementationVersion();
            return new String[] {"cantus " + Objects.requireNonNullElse(version, "(not packaged)")};
        }
    }
}
