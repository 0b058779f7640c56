package dev.cantus.devices.ctl;

import dev.cantus.devices.DeviceBus;
import dev.cantus.devices.DeviceRegistry;
import dev.cantus.devices.MessageIndex;
import dev.cantus.management.ManagedBus;
import dev.cantus.network.text.BadInputException;
import dev.cantus.shell.options.CommonOptions;
import java.io.IOException;
import java.io.PrintStream;

/** A command that works on the frames of one bus. */
abstract class FrameCommand extends CommonOptions {
    /** Throws IllegalStateException once the bus has gone, for a command that runs on. */
    Runnable busCheck = () -> {};

    abstract void run(ManagedBus bus, DeviceRegistry registry, PrintStream out)
            throws BadInputException, IOException, InterruptedException;

    static MessageIndex messageIndex(ManagedBus bus, DeviceRegistry registry) {
        return registry.bus(bus.name()).map(DeviceBus::messageIndex).orElse(MessageIndex.EMPTY);
    }

    static DeviceBus devices(ManagedBus bus, DeviceRegistry registry) {
        return registry.bus(bus.name())
                .orElseThrow(() -> new IllegalStateException(bus.name() + " has no devices; see 'devices'"));
    }
}
