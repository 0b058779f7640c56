package dev.cantus.node.core;

import dev.cantus.can.CanFilter;
import dev.cantus.node.spi.DeviceSubject;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Tells the port which frames the node needs, so that a busy bus wakes it only for those. */
final class AcceptanceFilters {
    /** SocketCAN takes 512. A node that needs more takes everything. */
    private static final int MAX_FILTERS = 400;

    private static final int NODE_MASK = Identifier.of(0, Identifier.ANONYMOUS, 0);
    private static final int TAG_MASK = Identifier.of(0, 0, Identifier.TAGS - 1);

    private AcceptanceFilters() {}

    /** Returns the filters, which are none if every frame is needed. */
    static List<CanFilter> of(int ownNumber, boolean hostsMaster, IntStream tags, List<DeviceSubject.Activity> device) {
        List<CanFilter> filters = new ArrayList<>();
        // Triggers, control frames and all periodic frames; and the node's own, whose echo confirms them.
        filters.add(new CanFilter(0, Identifier.of(0xF8, 0, 0), true));
        filters.add(new CanFilter(Identifier.of(0, ownNumber, 0), NODE_MASK, true));
        if (hostsMaster) {
            filters.add(new CanFilter(Identifier.of(Priority.FIRST_SPORADIC, 0, 0), Identifier.of(0xF0, 0, 0), true));
        }
        tags.limit(MAX_FILTERS).forEach(tag -> filters.add(new CanFilter(tag, TAG_MASK, true)));
        device.stream()
                .limit(MAX_FILTERS)
                .map(DeviceSubject.Activity::subject)
                .forEach(spec ->
                        filters.add(new CanFilter(spec.id(), spec.extended() ? 0x1FFFFFFF : 0x7FF, spec.extended())));
        return filters.size() > MAX_FILTERS ? List.of() : filters;
    }
}
