package dev.cantus.devices.ctl;

import dev.cantus.devices.DeviceRegistry;
import dev.cantus.management.ManagedBus;
import dev.cantus.management.Management;
import dev.cantus.network.text.BadInputException;
import java.io.IOException;
import org.apache.felix.service.command.CommandSession;
import org.apache.felix.service.command.Descriptor;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Offers the commands to Gogo, and has picocli read their arguments. */
@Component(
        service = Commands.class,
        property = {
            "osgi.command.scope=cantus",
            "osgi.command.function=devices",
            "osgi.command.function=write",
            "osgi.command.function=request",
            "osgi.command.function=monitor",
            "osgi.command.function=record",
            "osgi.command.function=replay"
        })
public final class Commands {
    private final Management management;
    private final DeviceRegistry registry;

    @Activate
    public Commands(@Reference Management management, @Reference DeviceRegistry registry) {
        this.management = management;
        this.registry = registry;
    }

    @Descriptor("list the messages of plain CAN devices")
    public void devices(CommandSession session, String[] args) throws IOException, InterruptedException {
        run(new DevicesCommand(), session, args);
    }

    @Descriptor("send signals to a plain CAN device")
    public void write(CommandSession session, String[] args) throws IOException, InterruptedException {
        run(new WriteCommand(), session, args);
    }

    @Descriptor("ask J1939 devices for a parameter group")
    public void request(CommandSession session, String[] args) throws IOException, InterruptedException {
        run(new RequestCommand(), session, args);
    }

    @Descriptor("print the frames on a bus, with subjects and signals")
    public void monitor(CommandSession session, String[] args) throws IOException, InterruptedException {
        run(new MonitorCommand(), session, args);
    }

    @Descriptor("write the frames on a bus to a candump log")
    public void record(CommandSession session, String[] args) throws IOException, InterruptedException {
        run(new RecordCommand(), session, args);
    }

    @Descriptor("send the frames of a log")
    public void replay(CommandSession session, String[] args) throws IOException, InterruptedException {
        run(new ReplayCommand(), session, args);
    }

    private void run(FrameCommand command, CommandSession session, String[] args)
            throws IOException, InterruptedException {
        if (!command.read(session, args)) {
            return;
        }
        ManagedBus bus = management.bus(command.busName);
        command.busCheck = () -> requirePresent(bus);
        try {
            command.run(bus, registry, session.getConsole());
        } catch (BadInputException e) {
            throw new IllegalArgumentException(e.getMessage(), e);
        }
    }

    private void requirePresent(ManagedBus bus) {
        if (management.buses().stream().noneMatch(other -> other.node().equals(bus.node()))) {
            throw new IllegalStateException(bus.name() + " has gone, or was configured anew");
        }
    }
}
