package dev.cantus.simulator.scenarios.binding;

import static dev.cantus.simulator.fixtures.SingleMasterBus.ms;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.api.Event;
import dev.cantus.api.EventChannels;
import dev.cantus.api.Fault;
import dev.cantus.api.Field;
import dev.cantus.api.Periodic;
import dev.cantus.api.Publisher;
import dev.cantus.api.Soft;
import dev.cantus.api.Subscription;
import dev.cantus.node.spi.NodeFacade;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.Answer;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.control.ControlTag;
import dev.cantus.protocol.directory.Directory;
import dev.cantus.simulator.fixtures.Recorder;
import dev.cantus.simulator.fixtures.SingleMasterBus;
import dev.cantus.simulator.fixtures.TextBus;
import dev.cantus.simulator.time.Host;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DirectoryTest {
    record Target(@Field(unit = "l") float level) {}

    private static final Soft SOFT = Soft.within(ms(50)).bytes(1);

    private final SingleMasterBus bus = SingleMasterBus.standard(false);
    private final EventChannels tank = bus.node("tank");
    private final Host panel = bus.network.start("panel");
    private final Recorder heard = bus.recorder();

    @Test
    void anyNodeLearnsWhoPublishesAndSubscribesAndFollowsEachChange() {
        List<Publisher> publishers = IntStream.range(0, 60)
                .<Publisher>mapToObj(i -> tank.softRealTime("some/subject/" + i).announce(SOFT, heard))
                .toList();
        Subscription target = tank.typed("target", Target.class).subscribe(value -> {}, heard);
        bus.settle(target);
        NodeFacade.DirectoryView view = panel.facade().readDirectory("");
        bus.runUntil(() -> view.current().hasAllSubscribers());

        Directory directory = view.current();
        assertThat(directory.nodes().values()).containsExactlyInAnyOrder("gateway", "tank", "panel");
        assertThat(directory.subjects()).hasSize(61);
        assertThat(directory.nameOf(
                        directory.entry("some/subject/7").streams().get(0).node()))
                .isEqualTo("tank");
        assertThat(directory.entry("target").layout()).get().hasToString("level: float32 l");

        target.close();
        publishers.get(7).close();
        bus.run(600);
        assertThat(view.current().subjects()).hasSize(59).doesNotContainKeys("target", "some/subject/7");
    }

    @Test
    void itCostsNoFrameOnceNobodyReadsIt() {
        NodeFacade.DirectoryView view = panel.facade().readDirectory("");
        bus.runUntil(() -> view.current().hasAllSubscribers());
        view.close();
        bus.run(11_000);
        Subscription subscription = bus.ready(heard.subscribe(tank.any("a")));
        List<Integer> segments = new ArrayList<>();
        bus.network.tap((frame, endNs) -> {
            if (Priority.isControl(Identifier.priority(frame.id()))
                    && ControlTag.isSegment(Identifier.tag(frame.id()))) {
                segments.add(frame.id());
            }
        });
        subscription.close();
        bus.run(20_000);

        assertThat(segments).isEmpty();
    }

    @Test
    void aPatternTakesSubjectsThatAreThereAndTheVeryFirstEventOfThoseThatComeLater() {
        Publisher early = bus.ready(tank.softRealTime("tank/1/level").announce(SOFT, bus.recorder()));
        Subscription subscription = bus.ready(heard.subscribe(panel.channels().matching("tank/*/level")));
        early.publish(new byte[] {1});
        for (String subject : List.of("tank/2/level", "tank/2/heat", "tank/level", "tank/*/level", "tank/3/level")) {
            Publisher once = tank.softRealTime(subject).announce(SOFT, bus.recorder());
            once.publish(new byte[] {1});
            bus.ready(once);
            bus.run(40);
            once.close();
        }
        tank.softRealTime("tank/4/level").announce(SOFT.local(), heard).publish(new byte[1]);
        panel.channels()
                .softRealTime("tank/5/level")
                .announce(SOFT.local(), heard)
                .publish(new byte[1]);
        bus.run(1000);

        assertThat(heard.events)
                .extracting(Event::subject)
                .containsExactly("tank/1/level", "tank/2/level", "tank/*/level", "tank/3/level", "tank/5/level");
        assertThat(subscription.isPublished()).isTrue();
        assertThat(panel.facade().endpoints())
                .as("the pattern, and the one subject that is left")
                .hasSize(2);
    }

    @Test
    void aStarInAPlainSubjectIsOnlyACharacter() {
        bus.ready(heard.subscribe(panel.channels().any("tank/*")));
        for (String subject : List.of("tank/1", "tank/*")) {
            bus.ready(tank.softRealTime(subject).announce(SOFT, heard)).publish(new byte[1]);
        }
        bus.run(200);

        assertThat(heard.events).extracting(Event::subject).containsExactly("tank/*");
    }

    @Test
    void eachFaultOfAPatternNamesItsSubject() {
        Host sensor = bus.network.start("sensor");
        bus.ready(heard.subscribe(panel.channels().matching("**")));
        bus.ready(bus.counter(sensor.channels(), "tank/level", Periodic.every(ms(50)), bus.recorder()));
        bus.run(500);
        sensor.crash();
        bus.run(500);

        assertThat(heard.faults)
                .isNotEmpty()
                .allSatisfy(fault ->
                        assertThat(fault).isInstanceOf(Fault.Missing.class).returns("tank/level", Fault::subject));
    }

    @ParameterizedTest
    @ValueSource(strings = {"master", "calendar"})
    void aPatternAndTheDirectoryWorkAfterATakeoverAndWithNoMaster(String timing) {
        boolean mastered = timing.equals("master");
        TextBus file = new TextBus("""
                bus: {timing: %s, host-latency: 1ms, abortable: false}
                nodes: [a, b, c, d]
                %s
                channels:
                  x/1: {class: hrt, publisher: c, bytes: 1, period: 100ms}
                  y/1: {class: hrt, publisher: c, bytes: 1, period: 100ms}
                """.formatted(timing, mastered ? "masters: [a, b]" : ""));
        heard.subscribe(file.host("d").channels().matching("x/**"));
        NodeFacade.DirectoryView view = file.host("c").facade().readDirectory("");
        file.run(2000).simulation.crash("a");
        file.run(2000);
        heard.events.clear();
        file.run(1000);

        assertThat(heard.events).hasSize(10).extracting(Event::subject).containsOnly("x/1");
        Directory directory = view.current();
        assertThat(directory.hasAllSubscribers()).isEqualTo(mastered);
        assertThat(directory.entry("x/1").subscribers())
                .extracting(row -> directory.nameOf(row.node()))
                .isEqualTo(mastered ? List.of("d", "observer") : List.of());
    }

    @Test
    void aPreviewAnswersAsAdmissionWouldAndChangesNothing() {
        bus.ready(bus.counter(tank, "running", Periodic.every(ms(100)), heard));
        bus.run(500);
        Roster before = bus.master.overview().roster();
        Request.Target running = new Request.Target("running", Request.Target.ANY, 0);

        assertThat(preview(new Request.Change(running, 20 * SingleMasterBus.MS, Request.Change.KEEP)))
                .isEmpty();
        assertThat(preview(new Request.Change(running, SingleMasterBus.MS, Request.Change.KEEP)))
                .get()
                .asString()
                .contains("shorter than the cycle");
        assertThat(preview(alarm(500))).isEmpty();
        assertThat(preview(alarm(1))).isPresent();
        assertThat(bus.master.overview().roster()).isEqualTo(before);
    }

    private static Request alarm(long deadlineMs) {
        return new Request.Announce(new Announcement(
                "new", new Terms.Sporadic(8, 500 * SingleMasterBus.MS, deadlineMs * SingleMasterBus.MS)));
    }

    private Optional<String> preview(Request request) {
        CompletableFuture<Answer> answer = panel.facade().ask(new Request.Preview(request));
        bus.runUntil(answer::isDone);
        return answer.join().refusal();
    }
}
