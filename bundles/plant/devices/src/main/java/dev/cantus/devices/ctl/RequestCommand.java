package dev.cantus.devices.ctl;

import static java.util.Objects.requireNonNull;

import dev.cantus.devices.ApplicationDevices;
import dev.cantus.devices.DeviceBus;
import dev.cantus.devices.DeviceRegistry;
import dev.cantus.management.ManagedBus;
import dev.cantus.network.j1939.DecodedMessage;
import dev.cantus.network.j1939.J1939Id;
import dev.cantus.support.json.Json;
import dev.cantus.support.text.Table;
import dev.cantus.support.text.Units;
import java.io.PrintStream;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "request", description = "Ask J1939 devices for a parameter group, and print the first answer.")
final class RequestCommand extends FrameCommand {
    private static final long POLL_MS = 50;

    @Parameters(paramLabel = "MESSAGE", description = "A parameter group of the DBC file.")
    String message = "";

    @Option(names = "--from", paramLabel = "ADDRESS", description = "Ask only this device. Default: all.")
    @Nullable
    String from;

    /** The default is enough for the claim of an address, and then the longest broadcast. */
    @Option(names = "--timeout", paramLabel = "TIME", description = "How long to wait. Default: 15s.")
    String timeout = "15s";

    @Override
    void run(ManagedBus bus, DeviceRegistry registry, PrintStream out) throws InterruptedException {
        DeviceBus devices = devices(bus, registry);
        long endNs = System.nanoTime() + Units.parseTime(timeout).toNanos();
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
            while (!answer.isDone()) {
                if (group.isRefused()) {
                    throw new IllegalStateException("the device " + from + " refuses to send " + message);
                } else if (System.nanoTime() - endNs > 0) {
                    throw new IllegalStateException("no device has answered within " + timeout);
                }
                Thread.sleep(POLL_MS);
            }
            DecodedMessage decoded = answer.get();
            out.println(
                    json ? decoded.addTo(new Json().put("message", message)) : Table.plain(message + decoded.text()));
        } catch (ExecutionException e) {
            throw new IllegalStateException(
                    message + " is refused: " + requireNonNull(e.getCause()).getMessage(), e);
        }
    }
}
