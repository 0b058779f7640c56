package dev.cantus.simulator.scenarios.faults;

import static dev.cantus.simulator.fixtures.SingleMasterBus.MS;
import static dev.cantus.simulator.fixtures.SingleMasterBus.ms;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.master.Master;
import dev.cantus.master.admission.InitialTables;
import dev.cantus.master.tables.MasterObserver;
import dev.cantus.policy.edf.EarliestDeadlineFirst;
import dev.cantus.protocol.BusParameters;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.simulator.fixtures.CuttableTransport;
import dev.cantus.simulator.fixtures.MixedTraffic;
import dev.cantus.simulator.fixtures.Sweeps;
import dev.cantus.simulator.time.Host;
import dev.cantus.simulator.time.VirtualNetwork;
import dev.cantus.transport.redundant.RedundantBus;
import dev.cantus.transport.virtual.VirtualBus;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The media are cut in turn, at seeded instants, under periodic, sporadic and bulk traffic. */
class RedundantMediaTest {
    private static final int SEEDS = Integer.getInteger("cantus.cuts", Sweeps.size(8));

    enum Cut {
        /** Every frame fails, and controllers go bus-off. */
        SHORT_CIRCUIT,
        /** No controller hears or confirms anything. */
        EVERY_CABLE,
        /** One node is cut off, and the others go on using the medium. */
        ONE_CABLE
    }

    @ParameterizedTest
    @CsvSource({
        "SHORT_CIRCUIT, true", "SHORT_CIRCUIT, false",
        "EVERY_CABLE, true", "EVERY_CABLE, false",
        "ONE_CABLE, true", "ONE_CABLE, false"
    })
    void aCutLosesNothingAndIsReported(Cut cut, boolean abortable) {
        for (int seed = 0; seed < SEEDS; seed++) {
            try {
                new Site(abortable, seed).cutInTurn(cut);
            } catch (AssertionError e) {
                throw new AssertionError("seed " + seed + ": " + e.getMessage(), e);
            }
        }
    }

    private static final class Site {
        private final SplittableRandom random;
        private final VirtualNetwork network;
        private final List<VirtualBus> media;
        private final List<List<CuttableTransport>> cables = new ArrayList<>();
        private final List<RedundantBus> transports = new ArrayList<>();
        private final MixedTraffic traffic;

        Site(boolean abortable, long seed) {
            BusParameters bus = MixedTraffic.bus(abortable, 200_000, 0);
            random = new SplittableRandom(seed);
            network = new VirtualNetwork(bus.timing(), abortable, bus.hostLatencyNs(), seed);
            media = List.of(network.bus(), network.addBus());
            network.drift(100);
            BusRules rules = new BusRules(bus, MixedTraffic.NO_LIMIT);
            start("gateway")
                    .lead(
                            InitialTables.of(rules, new EarliestDeadlineFirst(), 1, List.of(), List.of())
                                    .get(),
                            Master.DEFAULT_PLAN_CYCLES,
                            new MasterObserver() {});
            traffic = new MixedTraffic(network, this::start);
        }

        void cutInTurn(Cut cut) {
            for (int turn = 0; turn < 4; turn++) {
                int medium = turn % 2;
                int node = random.nextInt(cables.size());
                long lengthNs = random.nextLong(40 * MS, 400 * MS);
                network.runUntil(network.nowNs() + random.nextLong(30 * MS));
                if (cut == Cut.SHORT_CIRCUIT) {
                    media.get(medium).faults().burst(network.nowNs() + MS, lengthNs);
                } else {
                    (cut == Cut.ONE_CABLE ? List.of(cables.get(node)) : cables)
                            .forEach(pair -> pair.get(medium).cut = true);
                }

                network.runUntil(network.nowNs() + lengthNs);
                assertThat(transports.get(node).status())
                        .containsEntry(medium == 0 ? "medium-a" : "medium-b", "cut")
                        .containsEntry(medium == 0 ? "medium-b" : "medium-a", "up");

                cables.forEach(pair -> pair.get(medium).cut = false);
                network.runFor(ms(200));
                assertThat(transports)
                        .allSatisfy(each -> assertThat(each.status())
                                .containsEntry("medium-a", "up")
                                .containsEntry("medium-b", "up"));
            }

            // A late periodic or sporadic event would be among the faults.
            traffic.assertNothingWasLost();
        }

        private Host start(String name) {
            return network.startOnAll(name, buses -> {
                List<CuttableTransport> pair =
                        buses.stream().map(CuttableTransport::new).toList();
                RedundantBus transport = new RedundantBus(pair.get(0), pair.get(1), ms(5));
                cables.add(pair);
                transports.add(transport);
                return transport;
            });
        }
    }
}
