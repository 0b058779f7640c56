package dev.cantus.channels;

import dev.cantus.node.spi.EndpointStatus;
import dev.cantus.node.spi.NodeFacade;
import dev.cantus.supervision.BundleState;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;

/** The hard streams that an application announces as it starts, until each has been admitted for the first time. */
final class StartingStreams {
    /** How long after it has got its channels an application counts as starting. */
    private static final long START_NS = 10_000_000_000L;

    private final NodeFacade facade;
    private final long sinceNs;
    private final Map<String, BundleState> unadmitted = new ConcurrentSkipListMap<>();

    StartingStreams(NodeFacade facade) {
        this.facade = facade;
        this.sinceNs = facade.nowNs();
    }

    /** An application may answer a refusal by asking for less, so only its latest announcement of a subject counts. */
    void announcing(String subject) {
        if (facade.nowNs() - sinceNs < START_NS || unadmitted.containsKey(subject)) {
            unadmitted.put(subject, BundleState.starting("the master has yet to admit " + subject));
        }
    }

    void onStatus(String subject, EndpointStatus status) {
        if (status.state() == EndpointStatus.State.READY) {
            unadmitted.remove(subject);
        } else if (status.state() == EndpointStatus.State.REFUSED) {
            unadmitted.replace(
                    subject, BundleState.failed("its stream " + subject + " is refused: " + status.reason()));
        }
    }

    void closed(String subject) {
        unadmitted.computeIfPresent(subject, (key, state) -> state.hasFailed() ? state : null);
    }

    BundleState state() {
        BundleState worst = BundleState.worstOf(unadmitted.values().stream());
        return worst.kind() == BundleState.Kind.STARTING && !facade.isBusRunning()
                ? BundleState.waiting("it waits for the bus to run")
                : worst;
    }
}
