package dev.cantus.itests;

import static dev.cantus.itests.support.Await.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.api.Event;
import dev.cantus.api.EventHandler;
import dev.cantus.itests.support.Bus;
import dev.cantus.itests.support.Container;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.osgi.framework.FrameworkUtil;

/** The example applications, as they ship, under each timing. */
class TimingsIT {
    @RegisterExtension
    final Container osgi = Container.with("core", "masterless", "examples").sharing("dev.cantus.api");

    @ParameterizedTest
    @ValueSource(strings = {"master", "calendar", "chained"})
    void theSameBundlesRunUnchanged(String timing) throws IOException {
        osgi.configure("dev.cantus.node", Map.of("name", "gateway", "waiting", "sleep"));
        Bus.startTransport(osgi);
        if (timing.equals("master")) {
            osgi.configure("dev.cantus.master~test", Map.of("cycle", "20ms", "host-latency", "3ms"));
        } else {
            String file = Files.readString(
                    Path.of("../bundles/tools/simulator/src/main/resources/dev/cantus/simulator/demo/examples.yaml"));
            Files.writeString(
                    osgi.home().root().resolve("examples.yaml"),
                    file.replace("timing: calendar", "timing: " + timing).replace("1ms", "3ms"));
            osgi.configure("dev.cantus.masterless~test", Map.of("network", "examples.yaml"));
        }
        Map<String, Event> heard = new ConcurrentHashMap<>();
        EventHandler listener = event -> heard.put(event.subject(), event);
        List<String> subjects = List.of("tank/level", "tank/valve", "tank/alarm", "tank/target", "tank/log");

        osgi.context()
                .registerService(
                        EventHandler.class,
                        listener,
                        FrameworkUtil.asDictionary(Map.of("subject", subjects.toArray(String[]::new))));

        await("an event of each subject").untilAsserted(() -> assertThat(heard).containsOnlyKeys(subjects));
        assertThat(heard.get("tank/level").values()).containsOnlyKeys("level", "state");
        assertThat(heard.get("tank/log").attributes()).containsKey("batch");
    }
}
