package dev.cantus.simulator;

import static dev.cantus.simulator.Rig.MS;
import static dev.cantus.simulator.Rig.ms;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.api.Bulk;
import dev.cantus.api.Event;
import dev.cantus.api.Periodic;
import dev.cantus.api.PeriodicPublisher;
import dev.cantus.api.Publisher;
import dev.cantus.api.Sporadic;
import dev.cantus.protocol.BusParameters;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.simulator.time.Host;
import dev.cantus.simulator.time.VirtualNetwork;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;

/** Three nodes that exchange numbered periodic, sporadic and bulk events. Each kind has one recorder for both ends. */
final class Plant {
    static final long NO_LIMIT = BusRules.NO_LIMIT;

    final Recorder periodic;
    final Recorder sporadic;
    final Recorder bulk;

    /** Starts the nodes on a network that has a master, and runs until all their traffic flows. */
    Plant(VirtualNetwork network, Function<String, Host> hosts) {
        periodic = new Recorder(network);
        sporadic = new Recorder(network);
        bulk = new Recorder(network);
        Host panel = hosts.apply("panel");
        periodic.subscribe(panel.channels().hardRealTime("speed"));
        sporadic.subscribe(panel.channels().hardRealTime("alarm"));
        bulk.subscribe(panel.channels().nonRealTime("log"));

        Host drive = hosts.apply("drive");
        Host door = hosts.apply("door");
        PeriodicPublisher speed = drive.channels()
                .hardRealTime("speed")
                .announce(Periodic.every(ms(10)).bytes(4), periodic);
        AtomicInteger releases = new AtomicInteger();
        speed.onRelease(() -> speed.publish(payload(releases.incrementAndGet(), 4)));
        Sporadic alarms = Sporadic.atMostEvery(ms(23)).deadline(ms(23)).bytes(4);
        repeat(door, door.channels().hardRealTime("alarm").announce(alarms, sporadic), 23 * MS, 4, 0);
        repeat(drive, drive.channels().nonRealTime("log").announce(Bulk.upTo(150), bulk), 30 * MS, 150, 0);

        network.runFor(ms(2000));
        forget();
    }

    static BusParameters bus(boolean abortable, long hostLatencyNs, int errorsPerCycle) {
        return new BusParameters(Rig.CLASSIC, abortable, 10 * MS, hostLatencyNs, errorsPerCycle);
    }

    void forget() {
        for (Recorder recorder : List.of(periodic, sporadic, bulk)) {
            recorder.events.clear();
            recorder.timesNs.clear();
            recorder.faults.clear();
        }
    }

    void assertBulkIsWholeAndSingle() {
        assertThat(bulk.numbers()).isNotEmpty().isSorted().doesNotHaveDuplicates();
        for (Event event : bulk.events) {
            assertThat(event.payload()).isEqualTo(payload(event.buffer().getInt(), 150));
        }
    }

    void assertNothingWasLost() {
        assertBulkIsWholeAndSingle();
        for (Recorder recorder : List.of(periodic, sporadic, bulk)) {
            List<Integer> numbers = recorder.numbers();
            assertThat(recorder.faults).isEmpty();
            assertThat(numbers).hasSizeGreaterThan(10).isSorted().doesNotHaveDuplicates();
            assertThat(numbers).hasSize(numbers.get(numbers.size() - 1) - numbers.get(0) + 1);
        }
    }

    private static void repeat(Host host, Publisher publisher, long gapNs, int bytes, int number) {
        int next = publisher.publish(payload(number, bytes)).taken() ? number + 1 : number;
        host.after(gapNs, () -> repeat(host, publisher, gapNs, bytes, next));
    }

    private static byte[] payload(int number, int bytes) {
        byte[] payload = new byte[bytes];
        new Random(number).nextBytes(payload);
        return ByteBuffer.wrap(payload).putInt(number).array();
    }
}
