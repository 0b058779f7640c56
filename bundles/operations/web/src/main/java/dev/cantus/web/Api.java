package dev.cantus.web;

import dev.cantus.http.Route;
import dev.cantus.management.ManagedBus;
import dev.cantus.management.Management;
import dev.cantus.management.Problems;
import dev.cantus.management.view.BusMonitors;
import dev.cantus.protocol.directory.Directory;
import dev.cantus.support.json.Json;
import dev.cantus.support.json.JsonReader;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Semaphore;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** The JSON API. It asks the same management service as the shell does. */
@Component
public final class Api implements Route {
    private static final String POLICY = "/api/policy";
    private static final Set<String> READ_ONLY = Set.of(
            "/api/status",
            "/api/nodes",
            "/api/channels",
            "/api/subjects",
            "/api/samples",
            "/api/faults",
            "/api/timeline",
            "/api/policy/preview");

    private final Management management;
    private final BusMonitors monitors;
    private final Problems problems;

    /** A preview is a whole admission, which real ones wait behind, so only one is let through at a time. */
    private final Semaphore previews = new Semaphore(1);

    @Activate
    public Api(@Reference Management management, @Reference BusMonitors monitors, @Reference Problems problems) {
        this.problems = problems;
        this.management = management;
        this.monitors = monitors;
    }

    @Override
    public List<String> methods(String path) {
        return path.equals(POLICY) ? List.of("GET", "PUT") : READ_ONLY.contains(path) ? List.of("GET") : List.of();
    }

    @Override
    public Reply serve(Call call) {
        String busName = call.query().get("bus");
        if (call.path().equals("/api/status")) {
            List<ManagedBus> buses = busName == null ? management.buses() : List.of(management.bus(busName));
            return ok(new Json()
                    .put(
                            "buses",
                            buses.stream()
                                    .map(bus -> bus.status()
                                            .json()
                                            .put("load", monitors.of(bus).load()))
                                    .toList())
                    .put("problems", Problems.json(problems.list())));
        }
        ManagedBus bus = management.bus(busName);
        return switch (call.path()) {
            case "/api/nodes" ->
                ok(bus.whole().nodes().stream()
                        .map(node -> node.json().put("state", monitors.of(bus).stateOf(node)))
                        .toList());
            case "/api/channels" ->
                ok(bus.whole().streams().stream().map(monitors.of(bus)::channel).toList());
            case "/api/subjects" -> subjects(bus);
            case "/api/samples" -> ok(monitors.of(bus).samples(call.query().getOrDefault("subject", ""), after(call)));
            case "/api/faults" -> ok(monitors.of(bus).faults());
            case "/api/timeline" -> ok(monitors.of(bus).timeline(after(call)));
            case POLICY ->
                call.method().equals("GET")
                        ? ok(bus.policies().json())
                        : usePolicy(bus, JsonReader.object(call.bytes()));
            default -> preview(bus, call.query().getOrDefault("name", ""));
        };
    }

    private Reply subjects(ManagedBus bus) {
        Directory directory = bus.directory().current();
        return ok(new Json()
                .put(
                        "subjects",
                        bus.subjects(directory).stream()
                                .map(row -> row.json()
                                        .put("values", monitors.of(bus).values(directory.entry(row.subject()))))
                                .toList())
                .put("complete", directory.hasAllStreams())
                .put("problem", directory.problem().isEmpty() ? null : directory.problem()));
    }

    private Reply preview(ManagedBus bus, String name) {
        if (!previews.tryAcquire()) {
            return Reply.error(429, "another preview is under way");
        }
        try {
            return ok(bus.previewPolicy(requireKnown(bus, name)).json());
        } finally {
            previews.release();
        }
    }

    private static Reply usePolicy(ManagedBus bus, Map<String, Object> body) {
        if (!(body.get("name") instanceof String name) || body.size() > 1) {
            throw new IllegalArgumentException("the body must be {\"name\": \"POLICY\"}");
        }
        return bus.usePolicy(requireKnown(bus, name))
                .map(why -> Reply.error(409, "the policy " + name + " is refused: " + why))
                .orElseGet(() -> ok(bus.policies().json()));
    }

    private static String requireKnown(ManagedBus bus, String policy) {
        List<String> available = bus.policies().available();
        if (!available.contains(policy)) {
            throw new IllegalArgumentException(
                    "there is no policy '" + policy + "'; there are " + String.join(", ", available));
        }
        return policy;
    }

    private static long after(Call call) {
        try {
            return Long.parseLong(call.query().getOrDefault("after", "0"));
        } catch (NumberFormatException e) {
            throw new IllegalArgumentException("'after' must be the number that 'last' gave", e);
        }
    }

    private static Reply ok(Object value) {
        return Reply.json(200, value);
    }
}
