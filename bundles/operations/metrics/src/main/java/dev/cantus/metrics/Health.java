package dev.cantus.metrics;

import dev.cantus.http.Route;
import dev.cantus.management.BusStatus;
import dev.cantus.management.Management;
import dev.cantus.management.Problems;
import dev.cantus.supervision.Problem;
import dev.cantus.support.json.Json;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Answers 503 while a problem keeps the gateway from its job, and otherwise 200. */
@Component
public final class Health implements Route {
    private final Management management;
    private final Problems problems;

    @Activate
    public Health(@Reference Management management, @Reference Problems problems) {
        this.management = management;
        this.problems = problems;
    }

    @Override
    public List<String> methods(String path) {
        return path.equals("/health") ? List.of("GET") : List.of();
    }

    @Override
    public boolean isUrgent() {
        return true;
    }

    @Override
    public Reply serve(Call call) {
        List<Problem> wrong = problems.list();
        boolean well = wrong.stream().noneMatch(Problem::isDown);
        Map<String, String> states = new TreeMap<>();
        management
                .buses()
                .forEach(bus -> states.put(
                        bus.name(), new BusStatus(bus, bus.facade().membership(), Optional.empty()).state()));
        return Reply.json(
                well ? 200 : 503,
                new Json()
                        .put("status", well ? "up" : "down")
                        .put("buses", states)
                        .put("problems", Problems.json(wrong)));
    }
}
