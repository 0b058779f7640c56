package dev.cantus.devices.ctl;

import dev.cantus.devices.Catalogue;
import dev.cantus.devices.DeviceBus;
import dev.cantus.devices.DeviceRegistry;
import dev.cantus.management.ManagedBus;
import dev.cantus.network.BadInputException;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A command, with the options that all share. It throws IllegalArgumentException for bad input, and any other to refuse. */
abstract class FrameCommand {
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

    /** Throws IllegalStateException once the bus has gone, for a command that runs on. */
    Runnable busCheck = () -> {};

    abstract void run(ManagedBus bus, DeviceRegistry registry, PrintStream out)
            throws BadInputException, IOException, InterruptedException;

    static Catalogue catalogue(ManagedBus bus, DeviceRegistry registry) {
        return registry.bus(bus.name()).map(DeviceBus::catalogue).orElse(Catalogue.EMPTY);
    }

    /** The gateway opens the file, and a relative path would start at its folder and not at the user's. */
    static Path absolute(Path file) {
        if (!file.isAbsolute()) {
            throw new IllegalArgumentException(
                    "the gateway does not know your folder, so give the whole path, as in \"$PWD/" + file + "\"");
        }
        return file;
    }
}
