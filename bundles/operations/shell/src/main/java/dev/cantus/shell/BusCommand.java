package dev.cantus.shell;

import dev.cantus.management.Management;
import dev.cantus.shell.options.CommonOptions;
import java.io.PrintStream;

/** A command that works through the management service. */
abstract class BusCommand extends CommonOptions {
    abstract void run(Management management, PrintStream out) throws InterruptedException;
}
