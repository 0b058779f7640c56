package dev.cantus.simulator.scenarios.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.can.CanFrame;
import dev.cantus.management.view.FrameHistory;
import dev.cantus.management.view.StreamIndex;
import dev.cantus.simulator.fixtures.SingleMasterBus;
import dev.cantus.simulator.time.Host;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class TimelineTest {

    @Test
    void theCyclesKeepTheirNumbersWhileTheGatewaysNodeIsStalled() {
        SingleMasterBus bus = SingleMasterBus.standard(false);
        Host panel = bus.network.start("panel");
        bus.run(6000);
        FrameHistory history = new FrameHistory(panel.facade(), bus.parameters.timing(), 0);
        bus.network.tap((frame, endNs) -> history.add(new CanFrame().copyFrom(frame), endNs, 0));
        panel.stall(Duration.ofMillis(100));
        bus.run(200);

        String json = history.json(0, StreamIndex.of(bus.master.overview(), List.of()))
                .toString();
        List<Long> numbers = Pattern.compile("\"number\" : (\\d+)")
                .matcher(json)
                .results()
                .map(match -> Long.valueOf(match.group(1)))
                .toList();
        assertThat(numbers).isEqualTo(LongStream.range(600, 620).boxed().toList());
    }
}
