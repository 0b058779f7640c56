package dev.cantus.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cantus.api.Fault;
import dev.cantus.api.Periodic;
import dev.cantus.api.Publisher;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;

class TestBusTest {
    record Count(int number) {}

    record Other(float number) {}

    record Wide(long a, long b) {}

    private static final Duration SECOND = Duration.ofSeconds(1);

    private final List<Fault> faults = new ArrayList<>();
    private List<Count> counts;
    private int released;

    @BeforeEach
    void startASensor(TestBus bus) {
        counts = bus.record("count", Count.class);
        bus.await(count(bus).ready());
        bus.await(bus.node("panel")
                .any("count")
                .subscribe(event -> {}, faults::add)
                .ready());
        bus.run(SECOND);
        counts.clear();
    }

    @BusTest
    void timePassesOnlyWhenItIsStepped(TestBus bus) {
        Duration before = bus.now();
        bus.run(SECOND);

        assertThat(bus.now()).isEqualTo(before.plus(SECOND));
        assertThat(counts).hasSize(10);
        assertThat(faults).isEmpty();
    }

    @BusTest
    void aStallLosesInstancesAndTheNodeGoesOn(TestBus bus) {
        bus.stall("sensor", Duration.ofMillis(350));
        bus.run(SECOND);

        assertThat(faults).hasAtLeastOneElementOfType(Fault.Missing.class);
        assertThat(counts).hasSizeBetween(5, 8);
    }

    @BusTest
    void aNodeThatHasCrashedIsMissedUntilItIsSwitchedOnAgain(TestBus bus) {
        bus.crash("sensor");
        bus.run(SECOND);
        assertThat(counts).hasSizeLessThan(2);
        assertThat(faults).hasSizeGreaterThan(8);

        count(bus);
        bus.run(SECOND.multipliedBy(3));
        assertThat(counts).hasSizeGreaterThan(15);
    }

    @BusTest(dataBitrate = "2M", cycle = "5ms", hostLatency = "200us")
    void itsSettingsShapeTheBus(TestBus bus) {
        var wide = bus.node("sensor")
                .typed("wide", Wide.class)
                .announce(Periodic.every(Duration.ofMillis(5)), faults::add);
        bus.await(wide.ready());

        assertThat(wide.period()).contains(Duration.ofMillis(5));
    }

    @BusTest
    void mistakesFailTheTestWithTheCause(TestBus bus) {
        assertThatThrownBy(() -> bus.stall("sensr", SECOND)).hasMessageContaining("did you mean 'sensor'");
        bus.record("count", Other.class);
        assertThatThrownBy(() -> bus.run(SECOND)).hasMessageContaining("'number: int32', not 'number: float32'");
    }

    private Publisher count(TestBus bus) {
        var publisher = bus.node("sensor")
                .typed("count", Count.class)
                .announce(Periodic.every(Duration.ofMillis(100)), fault -> {});
        publisher.onRelease(() -> publisher.publish(new Count(++released)));
        return publisher;
    }
}
