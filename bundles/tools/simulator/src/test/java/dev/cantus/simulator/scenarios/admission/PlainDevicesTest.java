package dev.cantus.simulator.scenarios.admission;

import static dev.cantus.simulator.fixtures.SingleMasterBus.MS;
import static dev.cantus.simulator.fixtures.SingleMasterBus.ms;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.api.Soft;
import dev.cantus.can.CanFrame;
import dev.cantus.network.BusSettings;
import dev.cantus.network.ChannelSpec;
import dev.cantus.network.Network;
import dev.cantus.network.Traffic;
import dev.cantus.network.dbc.Dbc;
import dev.cantus.network.dbc.DbcMessage;
import dev.cantus.network.file.NetworkReader;
import dev.cantus.network.text.BadInputException;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Roster;
import dev.cantus.scheduling.analysis.packing.FallbackPolicy;
import dev.cantus.simulator.CompiledNetwork;
import dev.cantus.simulator.Report;
import dev.cantus.simulator.Simulation;
import dev.cantus.simulator.fixtures.Recorder;
import dev.cantus.simulator.fixtures.SingleMasterBus;
import dev.cantus.simulator.fixtures.Sweeps;
import dev.cantus.simulator.fixtures.WireChecker;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Cantus beside devices that send whenever they like. */
class PlainDevicesTest {
    @Test
    void whatIsAdmittedBesideRandomDevicesNeverMisses() throws Exception {
        long admitted = 0;
        long delayedTriggers = 0;
        int seeds = Sweeps.size(150);
        for (int seed = 0; seed < seeds; seed++) {
            Random random = new Random(new SplittableRandom(seed).nextLong());
            List<DbcMessage> messages = IntStream.range(0, 1 + random.nextInt(8))
                    .mapToObj(i -> message(random, i))
                    .toList();
            CompiledNetwork compiled =
                    CompiledNetwork.of(network(random.nextBoolean(), messages, 40), FallbackPolicy.POLICY, true);
            if (!compiled.commission().fits()) {
                continue;
            }
            Simulation simulation = new Simulation(compiled, seed, true, name -> FallbackPolicy.POLICY);
            WireChecker wire = new WireChecker(compiled.bus());
            simulation.tap(wire);

            simulation.runUntil(1_000 * MS);

            Report report = simulation.report();
            assertThat(report.run().lostCycles()).as("seed %d", seed).isZero();
            for (Report.Row row :
                    report.rows().stream().filter(each -> each.stream() != null).toList()) {
                assertThat(row.measured().missed()).as("seed %d: %s", seed, row).isZero();
                assertThat(row.measured().maxLatencyNs())
                        .as("seed %d: %s", seed, row)
                        .isLessThanOrEqualTo(row.worstCaseNs());
                admitted++;
            }
            delayedTriggers += wire.faults.stream()
                    .filter(fault -> fault.contains("trigger"))
                    .count();
        }
        assertThat(admitted).isGreaterThan(10L * seeds);
        assertThat(delayedTriggers).as("the devices must really get in the way").isGreaterThan(2L * seeds / 3);
    }

    @Test
    void devicesShortenTheHardWindow() throws Exception {
        DbcMessage speed = new DbcMessage(0x100, false, false, "Speed", 8, List.of(), ms(10), List.of(), 1);

        long aloneNs = CompiledNetwork.of(network(true, List.of(), 0), FallbackPolicy.POLICY, false)
                .commission()
                .get()
                .proven()
                .hardWindowNs();
        long besideNs = CompiledNetwork.of(network(true, List.of(speed), 0), FallbackPolicy.POLICY, false)
                .commission()
                .get()
                .proven()
                .hardWindowNs();

        assertThat(aloneNs - besideNs)
                .as("one frame of 135 bits before the trigger, and one before the hard frames")
                .isEqualTo(540_000);
    }

    @Test
    void noStreamGetsATagThatCouldMakeItsIdentifierADevices() throws Exception {
        DbcMessage lookalike = new DbcMessage(
                Identifier.of(Priority.FRESH, 0, 1), true, false, "Lookalike", 8, List.of(), ms(100), List.of(), 1);

        Roster roster = CompiledNetwork.of(network(true, List.of(lookalike), 3), FallbackPolicy.POLICY, false)
                .commission()
                .get()
                .roster();

        assertThat(roster.streams()).extracting(entry -> entry.stream().tag()).containsExactlyInAnyOrder(0, 2, 3);
    }

    @Test
    void anIdentifierAmongTheTriggersIsNamed() throws Exception {
        DbcMessage brake = new DbcMessage(3, true, false, "TSC1", 8, List.of(), ms(10), List.of(), 1);

        assertThat(CompiledNetwork.of(network(true, List.of(brake), 1), FallbackPolicy.POLICY, false)
                        .commission()
                        .reason())
                .isEqualTo(
                        "the device message TSC1 has the identifier 00000003, which cannot be kept apart from Cantus's triggers");
    }

    @Test
    void aJ1939FrameIsNotTakenForAStreamsEvenWithItsNodeAndTag() {
        SingleMasterBus bus = SingleMasterBus.standard();
        Recorder seen = bus.recorder();
        bus.ready(seen.subscribe(bus.gateway.channels().softRealTime("key")));
        bus.ready(bus.gateway.channels().softRealTime("key").announce(Soft.within(ms(50)), seen));

        for (int id : new int[] {0x0CE00000, 0x0EE00000}) {
            bus.stranger().offer(bus.parameters.reset(new CanFrame(), id, 8), 0, bus.network.nowNs());
            bus.run(20);
            assertThat(seen.events).hasSize(id >>> 25 & 1);
        }
    }

    private static DbcMessage message(Random random, int index) {
        boolean extended = random.nextInt(3) == 0;
        int id = extended
                ? (0x08000000 + random.nextInt(0x10000000)) & ~(1 << 25)
                : (random.nextInt(4) == 0 ? 0 : random.nextInt(0x7F) * 16) + index;
        return new DbcMessage(
                id,
                extended,
                false,
                "M" + index,
                random.nextInt(9),
                List.of("D" + random.nextInt(3)),
                random.nextInt(4) == 0 ? null : ms(7 + random.nextInt(60)),
                List.of(),
                index);
    }

    private static Network network(boolean abortable, List<DbcMessage> messages, int streams) throws BadInputException {
        List<String> nodes = List.of("a", "b", "c");
        List<ChannelSpec> channels = IntStream.range(0, streams)
                .mapToObj(i -> new ChannelSpec(
                        "s/" + i,
                        List.of(nodes.get(i % 3)),
                        8,
                        i % 20 == 5
                                ? new Traffic.Sporadic(ms(25), ms(30))
                                : new Traffic.Periodic(ms(10 << i % 3), null, null, null),
                        i))
                .toList();
        BusSettings settings = NetworkReader.busSettings(
                Map.of("cycle", "10ms", "host-latency", "100us", "abortable", "" + abortable));
        return new Network("test", settings, nodes, List.of("a"), channels, List.of(), List.of())
                .beside(List.of(new Dbc("devices", List.of(), messages, List.of())));
    }
}
