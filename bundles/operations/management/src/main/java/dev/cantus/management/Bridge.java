package dev.cantus.management;

import dev.cantus.support.json.Json;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** A connection from a bus to the world outside, as a service, so that an operator can see how it is doing. */
public interface Bridge {
    /**
     * How a bridge is doing.
     *
     * @param problem why it is not connected, or an empty text if it is
     * @param refusedTopics those from which nothing can come down
     * @param unknownMessages each name of its configuration that matches no message, with the reason
     * @param backlog how many events wait to go up
     * @param losses the count of each cause that it knows
     */
    record Status(
            String name,
            String bus,
            String problem,
            List<String> refusedTopics,
            List<String> unknownMessages,
            long up,
            long down,
            int backlog,
            Map<String, Long> losses) {
        public String text() {
            String lost = losses.entrySet().stream()
                    .filter(loss -> loss.getValue() > 0)
                    .map(loss -> ", " + loss.getValue() + " " + loss.getKey())
                    .collect(Collectors.joining());
            return "%s: %s; %d up, %d down, %d waiting%s"
                    .formatted(name, problem.isEmpty() ? "connected" : problem, up, down, backlog, lost);
        }

        public Json json() {
            return new Json()
                    .put("name", name)
                    .put("connected", problem.isEmpty())
                    .put("problem", problem.isEmpty() ? null : problem)
                    .put("up", up)
                    .put("down", down)
                    .put("backlog", backlog)
                    .put("losses", losses);
        }
    }

    Status status();
}
