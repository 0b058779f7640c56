package dev.cantus.shell;

import dev.cantus.management.Management;
import java.io.PrintStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A command, with the options that all share. It throws IllegalArgumentException for bad input, and any other to refuse. */
abstract class BusCommand {
    @Option(names = "--bus", paramLabel = "NAME", description = "The bus, where the gateway has several.")
    @Nullable
    String busName;

    @Option(names = "--json", description = "Print JSON.")
    boolean json;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    abstract void run(Management management, PrintStream out) throws InterruptedException;
}
