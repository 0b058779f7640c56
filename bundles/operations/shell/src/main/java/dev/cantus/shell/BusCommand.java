package dev.cantus.shell;

import dev.cantus.commands.Arguments;
import dev.cantus.management.Management;
import java.io.PrintStream;

/** A command that works through the management service. */
abstract class BusCommand extends Arguments {
    abstract void run(Management management, PrintStream out) throws InterruptedException;
}
