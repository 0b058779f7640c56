package dev.cantus.node.core;

import dev.cantus.node.binding.SenderTable;
import dev.cantus.node.cycle.NodeState;
import dev.cantus.node.delivery.CommandQueue;
import dev.cantus.node.delivery.DeliveryQueue;
import dev.cantus.node.guardian.Guardian;
import dev.cantus.node.guardian.Violation;
import dev.cantus.node.sms.GapMeter;
import dev.cantus.node.spi.Loss;
import dev.cantus.node.spi.NodeHealth;
import dev.cantus.node.subscription.OffenderLog;
import dev.cantus.supervision.Problem;
import dev.cantus.support.text.Units;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Gathers the warnings of the guardian and of the node's other parts, and tells the listeners of each. */
final class HealthMonitor implements NodeHealth {
    private final NodeState node;
    private final CommandQueue commands;
    private final DeliveryQueue deliveries;
    private final Guardian guardian;
    private final SenderTable senders;
    private final OffenderLog offenderLog;
    private final GapMeter gaps;
    private final List<Consumer<String>> listeners = new CopyOnWriteArrayList<>();
    private final AtomicLong blocked = new AtomicLong();
    private volatile String isolation = "";
    private volatile String duplicate = "";
    private volatile String timing = "";
    private volatile List<String> offenders = List.of();

    HealthMonitor(
            NodeState node,
            CommandQueue commands,
            DeliveryQueue deliveries,
            Guardian guardian,
            SenderTable senders,
            OffenderLog offenderLog,
            GapMeter gaps) {
        this.gaps = gaps;
        this.node = node;
        this.commands = commands;
        this.deliveries = deliveries;
        this.guardian = guardian;
        this.senders = senders;
        this.offenderLog = offenderLog;
    }

    @Override
    public boolean isolated() {
        return !isolation.isEmpty();
    }

    @Override
    public long blockedFrames() {
        return blocked.get();
    }

    @Override
    public List<Problem> problems() {
        return Stream.concat(
                        Stream.of(
                                Problem.down(
                                        isolation, "find what keeps this host from its timing, and run 'ctl readmit'"),
                                Problem.down(duplicate, "rename one of them in dev.cantus.node.cfg"),
                                Problem.warning(timing, "give every gateway the same network file, and tune this host"),
                                Problem.warning(
                                        gapWarning(),
                                        "set frame-gap in the SocketCAN transport's file to somewhat more, or keep hard streams off this adapter")),
                        offenders.stream()
                                .map(offender -> Problem.warning(
                                        sentence(offender), "mend or replace the device that sends it")))
                .filter(problem -> !problem.cause().isEmpty())
                .toList();
    }

    @Override
    public void listen(Consumer<String> listener) {
        listeners.add(listener);
    }

    @Override
    public void readmit() {
        commands.execute(guardian::readmit);
    }

    void onBlock(Violation violation) {
        blocked.incrementAndGet();
        node.losses().add(loss(violation), 1);
    }

    /** On the bus thread: follows the guardian's verdict, and returns whether that has changed. */
    boolean review() {
        reviewOffenders();
        Violation violation = guardian.isolatedFor();
        if ((violation != null) == isolated()) {
            return false;
        }
        if (violation == null) {
            isolation = "";
            tell(node.name() + " was let back onto the bus");
        } else {
            isolation =
                    node.name() + " was isolated by its bus guardian, because it offered " + violation.description();
            senders.suspendAll(isolation);
            tell(isolation);
        }
        return true;
    }

    void onTiming(String trouble) {
        String warning = trouble.isEmpty() ? "" : node.name() + " " + trouble;
        if (!warning.equals(timing)) {
            timing = warning;
            tell(warning.isEmpty() ? node.name() + " is in step again" : warning);
        }
    }

    void onDuplicateFound() {
        duplicate = "%s shares its number, %d, with another sender; most likely two gateways have the name %s"
                .formatted(node.name(), node.number(), node.name());
        tell(duplicate);
    }

    void onDuplicateGone() {
        duplicate = "";
        tell(node.name() + " no longer hears another sender under its number");
    }

    private void reviewOffenders() {
        List<String> now = offenderLog.review(node.nowNs());
        if (!now.equals(offenders)) {
            now.stream()
                    .filter(offender -> !offenders.contains(offender))
                    .map(this::sentence)
                    .forEach(this::tell);
            offenders = now;
        }
    }

    private String gapWarning() {
        long gapNs = gaps.excessiveNs();
        return gapNs == 0
                ? ""
                : sentence(
                        "leaves gaps of " + Units.time((gapNs + 9_999) / 10_000 * 10_000)
                                + " between its hard frames, which is more than it has declared, so it may overrun the hard window");
    }

    private String sentence(String rest) {
        return node.name() + " " + rest;
    }

    private void tell(String news) {
        deliveries.send(() -> listeners.forEach(listener -> listener.accept(news)));
    }

    private static Loss loss(Violation violation) {
        return switch (violation) {
            case IDENTIFIER -> Loss.BLOCKED_IDENTIFIER;
            case SIZE -> Loss.BLOCKED_SIZE;
            case UNSCHEDULED -> Loss.BLOCKED_UNSCHEDULED;
            case REPEAT -> Loss.BLOCKED_REPEAT;
            case WINDOW -> Loss.BLOCKED_WINDOW;
            case SHARE -> Loss.BLOCKED_SHARE;
            case RATE -> Loss.BLOCKED_RATE;
            case BUDGET -> Loss.BLOCKED_BUDGET;
            case ISOLATED -> Loss.BLOCKED_ISOLATED;
        };
    }
}
