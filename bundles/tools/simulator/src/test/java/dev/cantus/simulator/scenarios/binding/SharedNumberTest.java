package dev.cantus.simulator.scenarios.binding;

import static dev.cantus.simulator.fixtures.SingleMasterBus.ms;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.api.Periodic;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.node.spi.Loss;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.simulator.fixtures.SingleMasterBus;
import dev.cantus.simulator.time.Host;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class SharedNumberTest {
    private final SingleMasterBus bus = SingleMasterBus.standard(false);
    private final List<String> news = new ArrayList<>();

    @Test
    void twoGatewaysWithOneNameFindEachOtherUntilOneLeaves() {
        Host first = drive("speed");
        Host second = drive("torque");
        bus.run(1000);

        String warning =
                "drive shares its number, 1, with another sender; most likely two gateways have the name drive";
        assertThat(news).containsExactly(warning, warning);
        assertThat(first.facade().health().warnings()).containsExactly(warning);
        assertThat(second.facade().losses().get(Loss.NUMBER_SHARED)).isPositive();

        second.crash();
        bus.run(10_100);

        assertThat(first.facade().health().warnings()).isEmpty();
        assertThat(news).last().asString().contains("no longer");
    }

    @Test
    void neitherRestartsNorStrayFramesRaiseTheAlarm() {
        Host drive = drive("speed");
        for (int i = 0; i < 3; i++) {
            drive.crash();
            drive = drive("speed");
        }

        for (int i = 0; i < 3; i++) {
            CanPort stranger = bus.stranger();
            CanFrame stray = bus.parameters.reset(new CanFrame(), Identifier.of(Priority.LAST, 1, 99), 1);
            for (int burst = 0; burst < 5; burst++) {
                stranger.offer(stray, burst, bus.network.nowNs());
            }
            bus.run(11_000);
        }

        assertThat(drive.facade().membership().number()).isEqualTo(1);
        assertThat(news).isEmpty();
        assertThat(drive.facade().losses().get(Loss.NUMBER_SHARED)).isZero();
    }

    private Host drive(String subject) {
        Host host = bus.network.start("drive");
        host.facade().health().listen(news::add);
        bus.ready(bus.counter(host.channels(), subject, Periodic.every(ms(10)), fault -> {}));
        return host;
    }
}
