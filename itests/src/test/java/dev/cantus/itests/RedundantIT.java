package dev.cantus.itests;

import static dev.cantus.itests.support.Await.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.api.Bulk;
import dev.cantus.api.EventChannels;
import dev.cantus.api.Publisher;
import dev.cantus.can.CanTransport;
import dev.cantus.itests.support.Await;
import dev.cantus.itests.support.Bus;
import dev.cantus.itests.support.Container;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Two virtual buses as one, inside Felix. */
class RedundantIT {
    private static final int EVENTS = 20;

    @RegisterExtension
    final Container osgi = Container.with("core", "redundant").sharing("dev.cantus.api", "dev.cantus.can");

    @Test
    void eventsArriveOnceWhicheverMediumIsCut() throws Exception {
        medium("a", "0");
        medium("b", "0");
        osgi.configure("dev.cantus.transport.redundant~test", Map.of("bus", "can0", "skew", "20ms"));
        Bus.startMaster(osgi);
        CanTransport bus = osgi.service(CanTransport.class, "(bus=can0)");
        var log = osgi.service(EventChannels.class).nonRealTime("log");
        List<Integer> heard = new CopyOnWriteArrayList<>();
        var subscription = log.subscribe(event -> heard.add((int) event.payload()[0]), fault -> {});
        Publisher publisher = log.announce(Bulk.upTo(1).queue(EVENTS), fault -> {});
        subscription.ready().get(Await.PATIENCE.toSeconds(), TimeUnit.SECONDS);
        publisher.ready().get(Await.PATIENCE.toSeconds(), TimeUnit.SECONDS);

        for (String name : List.of("a", "b")) {
            int before = heard.size();
            IntStream.range(before, before + EVENTS).forEach(i -> publisher.publish(new byte[] {(byte) i}));
            medium(name, "1");
            await("the report of the cut").until(() -> "cut".equals(bus.status().get("medium-" + name)));
            await("the events").until(() -> heard.size() >= before + EVENTS);
            medium(name, "0");
            await("the medium's return").until(() -> "up".equals(bus.status().get("medium-" + name)));
        }

        assertThat(heard).isEqualTo(IntStream.range(0, 2 * EVENTS).boxed().toList());
        assertThat(osgi.context().getAllServiceReferences("dev.cantus.node.AsynchronousMessaging", null))
                .extracting(node -> node.getProperty("bus"))
                .containsExactly("can0");
    }

    private void medium(String name, String bitErrorRate) throws IOException {
        osgi.configure(
                "dev.cantus.transport.virtual~" + name, Map.of("bus", "can0." + name, "bit-error-rate", bitErrorRate));
    }
}
