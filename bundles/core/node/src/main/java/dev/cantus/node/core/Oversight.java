package dev.cantus.node.core;

import dev.cantus.node.guardian.Offence;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * What is wrong with a node as a whole: its guardian has isolated it, another node has its number, or it is out of step. The public
 * methods are for any thread.
 */
public final class Oversight {
    private final Node node;
    private final List<Consumer<String>> listeners = new CopyOnWriteArrayList<>();
    private final AtomicLong blocked = new AtomicLong();
    private volatile String isolation = "";
    private volatile String twin = "";
    private volatile String timing = "";

    Oversight(Node node) {
        this.node = node;
    }

    public boolean isolated() {
        return !isolation.isEmpty();
    }

    /** Returns how many frames the guardian has blocked. The node's {@link Losses} have them by cause. */
    public long blockedFrames() {
        return blocked.get();
    }

    /** Returns what is wrong now, in sentences that start with the node's name. */
    public List<String> warnings() {
        return Stream.of(isolation, twin, timing)
                .filter(text -> !text.isEmpty())
                .toList();
    }

    /** Has a listener told, on the courier's thread, of each warning and of its end. */
    public void listen(Consumer<String> listener) {
        listeners.add(listener);
    }

    /** Ends an isolation before its time. */
    public void readmit() {
        node.station().execute(self -> self.guardian().readmit());
    }

    void onBlock(Offence offence) {
        blocked.incrementAndGet();
        node.station().losses().add(loss(offence), 1);
    }

    /** On the bus thread: follows the guardian's verdict, and returns whether that has changed. */
    boolean review() {
        Offence offence = node.guardian().isolatedFor();
        if ((offence != null) == isolated()) {
            return false;
        }
        if (offence == null) {
            isolation = "";
            tell(node.name() + " was let back onto the bus");
        } else {
            isolation = node.name() + " was isolated by its bus guardian, because it offered " + offence.description();
            node.directory().suspendSenders(isolation);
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

    void onTwinFound() {
        twin = "%s shares its number, %d, with another sender; most likely two gateways have the name %s"
                .formatted(node.name(), node.number(), node.name());
        tell(twin);
    }

    void onTwinGone() {
        twin = "";
        tell(node.name() + " no longer hears another sender under its number");
    }

    private void tell(String news) {
        node.station().courier().send(() -> listeners.forEach(listener -> listener.accept(news)));
    }

    private static Loss loss(Offence offence) {
        return switch (offence) {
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
