package dev.cantus.masterless.plan;

import dev.cantus.network.Network;
import dev.cantus.network.file.NetworkReader;
import dev.cantus.network.text.BadInputException;
import java.util.List;
import java.util.Map;

/** Network files for the tests of this package. */
final class Plans {
    static final long US = 1000;
    static final long MS = 1_000_000;

    static final String CALENDAR = """
            bus: {timing: calendar, cycle: 100ms, host-latency: 50us, errors-per-cycle: 1}
            nodes: [a, b, c]
            channels:
              speed:  {class: hrt, publisher: a, bytes: 4, period: 10ms}
              weight: {class: hrt, publisher: b, bytes: 8, period: 20ms, phase: 5ms}
              heat:   {class: hrt, publisher: c, bytes: 2, period: 50ms}
              door:   {class: hrt, publisher: [b, c], bytes: 1, min-interval: 100ms, deadline: 20ms}
              key:    {class: srt, publisher: c, bytes: 2, every: 15ms, deadline: 20ms}
            """;

    static final String CHAIN = """
            bus: {timing: chained, cycle: 12ms, host-latency: 50us}
            nodes: [a, b, c]
            channels:
              first:  {class: hrt, publisher: a, bytes: 4, period: 12ms, phase: 0ms}
              second: {class: hrt, publisher: b, bytes: 4, period: 12ms, phase: 3ms}
              third:  {class: hrt, publisher: b, bytes: 4, period: 12ms, phase: 6ms}
              fourth: {class: hrt, publisher: c, bytes: 4, period: 12ms, phase: 9ms}
            """;

    private Plans() {}

    static Network network(String yaml) throws BadInputException {
        return NetworkReader.parse("test.yaml", "format: 1\n" + yaml, Map.of());
    }

    static Plan compile(String yaml) {
        try {
            return PlanCompiler.compile(network(yaml));
        } catch (BadInputException e) {
            throw new AssertionError(e);
        }
    }

    static String notAbortable(String yaml) {
        return yaml.replace("bus: {", "bus: {abortable: false, ");
    }

    static List<TimeSlot> timeSlotsOf(Plan plan, String subject) {
        return plan.timeSlots().stream()
                .filter(timeSlot -> timeSlot.stream() != TimeSlot.NO_STREAM
                        && plan.subject(timeSlot.stream()).equals(subject))
                .toList();
    }
}
