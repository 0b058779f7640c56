package dev.cantus.metrics;

import dev.cantus.http.Route;
import dev.cantus.management.BusStatus;
import dev.cantus.management.Management;
import dev.cantus.support.json.Json;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Answers 200 while the gateway has a bus and every bus runs, and otherwise 503. */
@Component
public final class Health implements Route {
    private final Management management;

    @Activate
    public Health(@Reference Management management) {
        this.management = management;
    }

    @Override
    public List<String> methods(String path) {
        return path.equals("/health") ? List.of("GET") : List.of();
    }

    /** It asks no master, so that it answers even while an admission takes long. */
    @Override
    public Reply serve(Call call) {
        List<BusStatus> buses = management.buses().stream()
                .map(bus -> new BusStatus(bus, bus.facade().membership(), Optional.empty()))
                .toList();
        boolean well = !buses.isEmpty() && buses.stream().allMatch(BusStatus::isWell);
        Map<String, String> states = new TreeMap<>();
        buses.forEach(bus -> states.put(bus.bus().name(), bus.state()));
        return Reply.json(
                well ? 200 : 503, new Json().put("status", well ? "up" : "down").put("buses", states));
    }
}
