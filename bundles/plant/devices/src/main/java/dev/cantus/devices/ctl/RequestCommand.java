package dev.cantus.devices.ctl;

import dev.cantus.devices.ApplicationDevices;
import dev.cantus.devices.DeviceBus;
import dev.cantus.devices.DeviceRegistry;
import dev.cantus.management.ManagedBus;
import dev.cantus.network.j1939.DecodedMessage;
import dev.cantus.network.j1939.J1939Id;
import dev.cantus.support.json.Json;
import dev.cantus.support.text.Table;
import java.io.PrintStream;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "request", description = "Ask J1939 devices for a parameter group, and print the first answer.")
final class RequestCommand extends FrameCommand {
    /** The claim of an address, and then the longest broadcast. */
    private static final long PATIENCE_S = 15;

    @Parameters(paramLabel = "MESSAGE", description = "A parameter group of the DBC file.")
    String message = "";

    @Option(names = "--from", paramLabel = "ADDRESS", description = "Ask only this device. Default: all.")
    @Nullable
    String from;

    @Override
    void run(ManagedBus bus, DeviceRegistry registry, PrintStream out) throws InterruptedException {
        DeviceBus devices = devices(bus, registry);
        CompletableFuture<DecodedMessage> answer = new CompletableFuture<>();
        try (ApplicationDevices session = devices.open()) {
            ApplicationDevices.Described group = from == null
                    ? session.message(message)
                    : session.message(message).from(J1939Id.address(from));
            group.subscribeDecoded(answer::complete).ready().get();
            if (!group.request().taken()) {
                throw new IllegalStateException(
                        "the gateway has no J1939 address, or too many requests wait; see 'status'");
            }
            DecodedMessage decoded = answer.get(PATIENCE_S, TimeUnit.SECONDS);
            out.println(
                    json ? decoded.addTo(new Json().put("message", message)) : Table.plain(message + decoded.text()));
        } catch (ExecutionException | TimeoutException e) {
            throw new IllegalStateException("no device has answered within " + PATIENCE_S + " s", e);
        }
    }
}
