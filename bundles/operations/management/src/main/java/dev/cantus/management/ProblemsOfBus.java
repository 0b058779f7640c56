package dev.cantus.management;

import dev.cantus.node.spi.EndpointStatus;
import dev.cantus.node.spi.Membership;
import dev.cantus.node.spi.Sender;
import dev.cantus.supervision.Problem;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Finds what is wrong with a bus, with its transport and with its bridges, without asking a master. */
record ProblemsOfBus(ManagedBus bus) {
    List<Problem> list() {
        List<Problem> problems = new ArrayList<>(bus.facade().health().problems());
        bus.node()
                .transport()
                .status()
                .forEach((key, value) -> ofTransport(key, value).ifPresent(problems::add));
        ofNode().ifPresent(problems::add);
        bus.unready().stream()
                .filter(endpoint ->
                        !(endpoint instanceof Sender) && endpoint.status().state() == EndpointStatus.State.REFUSED)
                .map(endpoint -> "a subscriber of " + endpoint.subject() + " is refused: "
                        + endpoint.status().reason())
                .distinct()
                .forEach(cause -> problems.add(
                        Problem.warning(cause, "make it agree with the publisher, and restart its bundle")));
        bus.bridges().stream()
                .filter(bridge -> !bridge.problem().isEmpty())
                .forEach(bridge -> problems.add(Problem.warning(
                        "the bridge " + bridge.name() + " is not connected: " + bridge.problem(),
                        "check the broker, and the bridge's configuration")));
        bus.bridges().stream()
                .filter(bridge -> !bridge.refusedTopics().isEmpty())
                .forEach(bridge -> problems.add(Problem.warning(
                        "the broker does not let the bridge " + bridge.name() + " subscribe to "
                                + String.join(", ", bridge.refusedTopics()),
                        "give its user that right at the broker")));
        bus.bridges()
                .forEach(bridge -> bridge.unknownMessages()
                        .forEach(why -> problems.add(Problem.warning(
                                "the bridge " + bridge.name() + " does not carry " + why,
                                "correct its up-signals or down-signals"))));
        return problems;
    }

    /** A node that takes part in the bus is down anyway once its link is. One that only listens has no other sign. */
    private Optional<Problem> ofTransport(String key, String value) {
        boolean listens = bus.node().transport().listenOnly();
        if (key.matches("(medium-.-)?problem.*")) {
            return Optional.of(
                    Problem.warning(value, "mend the interface as that says, and the gateway follows by itself"));
        } else if ((key.equals("link") && value.startsWith("down"))
                || (listens && key.equals("interface") && value.endsWith(", down"))) {
            return Optional.of(Problem.down(
                    "the " + key + " is " + value,
                    "check the adapter or the server, and the transport's configuration"));
        } else if (key.matches("medium-.") && !value.equals("up")) {
            return Optional.of(Problem.warning(key + " is " + value + ", so the bus has no spare", "check that cable"));
        }
        return Optional.empty();
    }

    /** An isolated node is among the node's own problems. */
    private Optional<Problem> ofNode() {
        Membership membership = bus.facade().membership();
        if (bus.node().transport().listenOnly()) {
            return Optional.empty();
        } else if (!membership.problem().isEmpty()) {
            return Optional.of(Problem.down(
                    "the node cannot join: " + membership.problem(), "mend that on this gateway or on the master"));
        } else if (bus.facade().isBusRunning()) {
            return membership.joined() || membership.plan() != null
                    ? Optional.empty()
                    : Optional.of(Problem.down("the node has not joined yet", "if this lasts, read the master's log"));
        } else if (membership.plan() != null) {
            return Optional.of(Problem.down(
                    "the node is waiting for the time",
                    "check the wiring, and that every gateway has the same network file"));
        }
        return Optional.of(
                Problem.down(
                        "the node is waiting for a master",
                        bus.master() != null
                                ? "this gateway's own leads once it has listened for another; if this lasts, check the wiring and the bit rate"
                                : "check the wiring and the bit rate, and that one gateway has a dev.cantus.master file for this bus with 'virtual-only = false'"));
    }
}
