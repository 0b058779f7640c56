package dev.cantus.simulator.scenarios.binding;

import static dev.cantus.simulator.fixtures.SingleMasterBus.MS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.can.BitTiming;
import dev.cantus.master.Master;
import dev.cantus.master.admission.InitialTables;
import dev.cantus.master.tables.MasterObserver;
import dev.cantus.node.spi.BusEvent;
import dev.cantus.node.spi.Endpoint;
import dev.cantus.node.spi.EndpointListener;
import dev.cantus.node.spi.EndpointStatus;
import dev.cantus.node.spi.NodeFacade;
import dev.cantus.node.spi.Sender;
import dev.cantus.policy.edf.EarliestDeadlineFirst;
import dev.cantus.protocol.Answer;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.control.Lease;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.simulator.fixtures.SingleMasterBus;
import dev.cantus.simulator.fixtures.Sweeps;
import dev.cantus.simulator.time.Host;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** Tags and node numbers come back into use, and no event reaches a subscriber of another subject. */
class ReuseTest {
    private static final Terms SOFT = new Terms.Soft(4, 1000 * MS, Terms.Soft.NO_EXPIRY);
    private static final BusParameters BUS =
            new BusParameters(new BitTiming(1_000_000, 4_000_000), false, 20 * MS, 50_000, 0);
    private static final int JOBS_AT_ONCE = 20;

    private final List<String> warnings = new ArrayList<>();
    private final SingleMasterBus bus = new SingleMasterBus(
            InitialTables.of(new BusRules(BUS, BusRules.NO_LIMIT), new EarliestDeadlineFirst(), 1, List.of(), List.of())
                    .get(),
            Master.DEFAULT_PLAN_CYCLES,
            1,
            new MasterObserver() {
                @Override
                public void warn(String problem) {
                    warnings.add(problem);
                }
            });
    private final NodeFacade consumer = bus.network.start("consumer").facade();
    private final List<String> strayed = new ArrayList<>();
    private int nextJob;
    private int delivered;

    @Test
    void aHundredThousandSubjectsAndAThousandNamesComeAndGo() {
        int names = Sweeps.size(1000);
        Endpoint kept = subscribe(consumer, -1);
        Host absent = bus.network.start("absent");

        for (int name = 0; name < names; name++) {
            if (name % 50 == 0) {
                // It sleeps through its lease, and wakes to find that other subjects have its tag.
                await(List.of(subscribe(absent.facade(), -2 - name)));
                absent.stall(Duration.ofNanos((Lease.masterCycles(BUS) + 2000) * BUS.cycleNs()));
            }
            Host producer = bus.network.start("producer-" + name);
            for (int round = 0; round < 100 / JOBS_AT_ONCE; round++) {
                runJobs(producer.facade());
            }
            producer.crash();
            if (name % 50 == 49) {
                bus.run(Lease.masterCycles(BUS) * BUS.cycleNs() / MS);
            }
        }

        assertThat(strayed).isEmpty();
        assertThat(delivered).isEqualTo(100 * names);
        assertThat(kept.status().state()).isEqualTo(EndpointStatus.State.READY);
        assertThat(subjects()).contains("job/-1").hasSizeLessThan(Identifier.TAGS / 2);
    }

    @Test
    void aNodeOfReleaseOneKeepsItsNumberAndTagsHoweverLongItIsAway() {
        Host released = bus.network.start("released");
        assertThat(ask(released.facade(), new Request.Hello("released", false))).isEqualTo(Answer.granted());
        await(List.of(subscribe(released.facade(), -1)));
        released.stall(Duration.ofDays(1));
        bus.run(2 * Lease.masterCycles(BUS) * BUS.cycleNs() / MS);

        NodeFacade producer = bus.network.start("producer").facade();
        for (int round = 0; round < 30; round++) {
            runJobs(producer);
        }

        assertThat(subjects()).contains("job/-1").doesNotContain("job/0");
        assertThat(ask(consumer, new Request.ForgetSubject("job/-1")).refusal())
                .get()
                .asString()
                .contains("released");
        assertThat(ask(consumer, new Request.ForgetNode("released"))).isEqualTo(Answer.granted());
        assertThat(ask(consumer, new Request.ForgetSubject("job/-1"))).isEqualTo(Answer.granted());
        bus.runUntil(() -> !subjects().contains("job/-1"));
    }

    @Test
    void refusedAnnouncementsDoNotUseUpTheTags() {
        for (int i = 0; i < 2000; i++) {
            Sender tooFast = consumer.announce(
                    "fast/" + i, new Terms.Sporadic(8, 1000, 1000), Contexts.NONE, 1, new EndpointListener() {});
            await(List.of(tooFast));
            assertThat(tooFast.status().state()).isEqualTo(EndpointStatus.State.REFUSED);
            tooFast.close();
        }

        assertThat(subjects()).hasSizeLessThan(300);
    }

    @Test
    void theMasterWarnsWellBeforeTheNodeTableIsFull() {
        int nodes = 2;
        for (; warnings.isEmpty(); nodes++) {
            await(List.of(subscribe(bus.network.start("node-" + nodes).facade(), 0)));
        }

        assertThat(nodes).isBetween(96, 98);
        assertThat(warnings).singleElement().asString().contains("of 127 node numbers are taken", "ctl forget node");
    }

    @Test
    void aForgottenNodeLosesItsReservationsAtOnceAndItsNumberAfterItsLease() {
        Host gone = bus.network.start("gone");
        await(List.of(gone.facade()
                .announce(
                        "alarm",
                        new Terms.Sporadic(1, 1000 * MS, 1000 * MS),
                        Contexts.NONE,
                        1,
                        new EndpointListener() {})));
        gone.crash();
        bus.run(6000);

        assertThat(ask(consumer, new Request.ForgetNode("gone"))).isEqualTo(Answer.granted());

        assertThat(bus.master.overview().roster().streams()).isEmpty();
        assertThat(bus.master.overview().roster().nodes())
                .extracting(Roster.Member::name)
                .contains("gone");
        bus.run(Lease.masterCycles(BUS) * BUS.cycleNs() / MS);
        assertThat(bus.master.overview().roster().nodes())
                .extracting(Roster.Member::name)
                .doesNotContain("gone");
    }

    @Test
    void whatIsInUseCannotBeForgotten() {
        Sender sender = consumer.announce("job/1", SOFT, Contexts.NONE, 1, new EndpointListener() {});
        await(List.of(sender));
        NodeFacade operator = bus.gateway.facade();

        assertThat(ask(operator, new Request.ForgetSubject("job/1")).refusal()).isPresent();
        assertThat(ask(operator, new Request.ForgetNode("consumer")).refusal()).isPresent();
        assertThat(ask(operator, new Request.ForgetNode("nobody")).refusal()).isPresent();
        assertThat(sender.status().state()).isEqualTo(EndpointStatus.State.READY);
    }

    /** Each job has a subject of its own, and one event that holds its number. */
    private void runJobs(NodeFacade producer) {
        List<Endpoint> endpoints = new ArrayList<>();
        Map<Integer, Sender> senders = new TreeMap<>();
        for (int i = 0; i < JOBS_AT_ONCE; i++, nextJob++) {
            senders.put(
                    nextJob, producer.announce("job/" + nextJob, SOFT, Contexts.NONE, 1, new EndpointListener() {}));
            endpoints.add(subscribe(consumer, nextJob));
        }
        endpoints.addAll(senders.values());
        await(endpoints);
        bus.run(2 * BUS.cycleNs() / MS);
        senders.forEach((job, sender) -> sender.send(ByteBuffer.allocate(4).putInt(0, job), Map.of()));
        bus.runUntil(() -> delivered >= nextJob);
        endpoints.forEach(Endpoint::close);
    }

    private Endpoint subscribe(NodeFacade node, int job) {
        return node.subscribe("job/" + job, null, true, new EndpointListener() {
            @Override
            public void onMessage(BusEvent event) {
                int sentFor = ByteBuffer.wrap(event.copyPayload()).getInt();
                if (sentFor == job) {
                    delivered++;
                } else {
                    strayed.add(node.name() + " got job " + sentFor + " as job " + job);
                }
            }
        });
    }

    private void await(List<Endpoint> endpoints) {
        bus.runUntil(() ->
                endpoints.stream().noneMatch(endpoint -> endpoint.status().state() == EndpointStatus.State.WAITING));
    }

    private Answer ask(NodeFacade node, Request request) {
        CompletableFuture<Answer> answer = node.ask(request);
        bus.runUntil(answer::isDone);
        return answer.join();
    }

    private List<String> subjects() {
        return bus.master.overview().roster().tags().stream()
                .filter(tag -> !tag.isVacant())
                .map(Roster.Binding::subject)
                .toList();
    }
}
