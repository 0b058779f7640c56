package dev.cantus.itests;

import static dev.cantus.itests.support.Await.PATIENCE;
import static dev.cantus.itests.support.Await.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cantus.api.Event;
import dev.cantus.api.EventChannels;
import dev.cantus.api.EventQueue;
import dev.cantus.api.Fault;
import dev.cantus.api.Handle;
import dev.cantus.api.Interest;
import dev.cantus.api.devices.DeviceMessage;
import dev.cantus.api.devices.Devices;
import dev.cantus.api.devices.LatestSignals;
import dev.cantus.api.devices.SignalWriter;
import dev.cantus.api.devices.Signals;
import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import dev.cantus.itests.fixtures.Cooling;
import dev.cantus.itests.support.Bus;
import dev.cantus.itests.support.Container;
import dev.cantus.itests.support.TestBundle;
import dev.cantus.transport.virtual.VirtualBus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.osgi.framework.Bundle;
import org.osgi.framework.FrameworkUtil;
import org.osgi.service.cm.Configuration;

/** The devices API inside Felix, without the shell, and with no master unless a test starts one. */
class DevicesIT {
    static final Path ENGINE = Path.of("src/test/resources/engine.dbc").toAbsolutePath();

    @RegisterExtension
    final Container osgi =
            Container.with("core", "devices").sharing("dev.cantus.api", "dev.cantus.api.devices", "dev.cantus.can");

    private final List<Fault> faults = new CopyOnWriteArrayList<>();

    @Test
    void aDevicesFramesReachOldAndNewSubscribersAndItsSilenceIsReported() throws Exception {
        Bus.startTransport(osgi);
        EventQueue raw = osgi.service(EventChannels.class)
                .softRealTime("EngineData")
                .subscribeQueued(Interest.all(), fault -> {});
        Devices devices = configureEngine();
        LatestSignals latest = devices.message("EngineData").subscribeLatest(faults::add);
        await("the subscription").until(latest.ready()::isDone);
        Fault missing = new Fault.Missing("EngineData", Event.DEVICE);
        await("the first silence").until(() -> faults.equals(List.of(missing)));

        send(0x100, "70177d02");

        Signals engine =
                await("a frame").until(latest::read, Optional::isPresent).get();
        assertThat(engine.value("Speed")).isEqualTo(1500);
        assertThat(engine.raw("Coolant")).isEqualTo(125);
        assertThat(engine.label("Gear")).contains("Drive");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> engine.value("Sped"))
                .withMessageContaining("'Speed'?");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> devices.message("engineData"))
                .withMessageContaining("'EngineData'?");
        assertThat(raw.take(PATIENCE).orElseThrow().payload()).asHexString().isEqualTo("70177D02");
        await("the second silence").until(() -> faults.equals(List.of(missing, missing)));
        await("the log").until(() -> log().contains("Silent on can0: EngineData"));

        send(0x100, "7017");

        Signals cut = await("a short frame").until(() -> latest.read().orElseThrow(), frame -> !frame.has("Gear"));
        assertThatThrownBy(() -> cut.value("Gear")).isInstanceOf(NoSuchElementException.class);
    }

    @Test
    void anApplicationWritesPeriodicallyUntilItsBundleStops() throws Exception {
        Bus.startTransport(osgi);
        Devices devices = configureEngine();
        DeviceMessage fan = devices.message("FanCommand");
        List<Double> duties = new CopyOnWriteArrayList<>();
        fan.subscribe(frame -> duties.add(frame.value("Duty")), faults::add);

        Bundle cooling = osgi.install(TestBundle.of("cooling", Cooling.class));

        await("full speed, again and again").until(() -> duties.size() > 3);
        assertThat(duties).containsOnly(100.0);
        assertRefused(fan, "it has another writer");
        assertRefused(devices.message("EngineData"), "add it to 'sends'");

        cooling.stop();

        SignalWriter writer = fan.writer(faults::add);
        assertThatIllegalArgumentException().isThrownBy(() -> writer.set("Duty", 101));
        assertThat(writer.set("Duty", 12.5).set("Mode", "Manual").send().taken())
                .isTrue();
        assertThat(writer.flush(PATIENCE)).isTrue();
        await("the last word").until(() -> duties.get(duties.size() - 1) == 12.5);
        assertThat(faults).isEmpty();
    }

    @Test
    void configurationsAddUpAreDeclaredToTheMasterAndOutlastMistakes() throws Exception {
        Bus.startTransport(osgi);
        Devices first = configureEngine();
        Bus.startMaster(osgi);
        await("the declaration").until(() -> log().contains("The master of can0 allows for the devices"));

        osgi.configure("dev.cantus.devices~engine", Map.of("dbc", ENGINE.toString(), "sends", "Gatewya"));
        await("the refusal").until(() -> log().contains("sends: unknown message or node 'Gatewya'; did you mean"));
        Path pump = Files.writeString(
                osgi.home().root().resolve("pump.dbc"), "BU_: P\nBO_ 2147483649 Pump: 8 P\n SG_ A : 0|");
        Configuration second = osgi.configure("dev.cantus.devices~pump", Map.of("dbc", "pump.dbc"));
        await("the refusal").until(() -> log().contains("pump.dbc:3: the file is cut off"));
        assertThat(osgi.service(Devices.class)).isSameAs(first);

        Files.writeString(pump, "BU_: P\nBO_ 2147483649 Pump: 8 P\n");

        await("both files").until(() -> osgi.service(Devices.class).messages().size() == 5);
        assertThat(log()).contains("Pump has the identifier 00000001, which cannot be kept apart");

        second.delete();

        await("one file").until(() -> osgi.service(Devices.class).messages().size() == 4);
    }

    @Test
    void aListenOnlyBusHasNoWriters() throws Exception {
        VirtualBus bus = new VirtualBus(BitTiming.classic(500_000), false);
        CanTransport listener = new CanTransport() {
            @Override
            public BitTiming timing() {
                return bus.timing();
            }

            @Override
            public boolean abortable() {
                return false;
            }

            @Override
            public boolean listenOnly() {
                return true;
            }

            @Override
            public CanPort open(Runnable wakeUp) {
                return bus.open(wakeUp);
            }
        };
        osgi.context().registerService(CanTransport.class, listener, FrameworkUtil.asDictionary(Map.of("bus", "can0")));

        assertRefused(configureEngine().message("FanCommand"), "can0 is listen-only");
    }

    private Devices configureEngine() throws IOException {
        osgi.configure("dev.cantus.devices~engine", Map.of("dbc", ENGINE.toString(), "sends", "Gateway"));
        return osgi.service(Devices.class);
    }

    private static void assertRefused(DeviceMessage message, String reason) {
        List<Fault> told = new CopyOnWriteArrayList<>();
        SignalWriter writer = message.writer(told::add);
        assertThat(writer.state()).isEqualTo(Handle.State.REFUSED);
        assertThat(writer.send().taken()).isFalse();
        await("the fault")
                .untilAsserted(() -> assertThat(told).singleElement().asString().contains(reason));
    }

    private void send(int id, String hex) {
        byte[] data = HexFormat.of().parseHex(hex);
        CanFrame frame = new CanFrame().reset(id, false, false, data.length);
        System.arraycopy(data, 0, frame.data(), 0, data.length);
        // The port stays open, since closing it would withdraw the frame.
        assertThat(osgi.service(CanTransport.class).open(() -> {}).offer(frame, 0, System.nanoTime()))
                .isTrue();
    }

    private String log() throws IOException {
        return Files.readString(osgi.home().data().resolve("log/cantus.log"));
    }
}
