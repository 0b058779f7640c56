package dev.cantus.node.delivery;

import static java.util.Objects.requireNonNull;

import dev.cantus.node.spi.EndpointListener;
import dev.cantus.node.spi.EndpointStatus;
import dev.cantus.protocol.ChannelClass;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A subscriber's endpoint. */
public final class Receiver extends AbstractEndpoint {
    /** Where the bus thread keeps its receivers. */
    public interface Table {
        void add(Receiver receiver);

        void remove(Receiver receiver);
    }

    /** This receiver as a list, so that the bus thread need not make one. */
    final List<Receiver> alone = List.of(this);

    private final Table table;
    private final @Nullable ChannelClass expected;
    private final boolean onArrival;

    public Receiver(
            EndpointRegistry registry,
            Table table,
            String subject,
            @Nullable ChannelClass expected,
            boolean onArrival,
            EndpointListener listener) {
        super(registry, subject, listener);
        this.table = table;
        this.expected = expected;
        this.onArrival = onArrival;
    }

    public boolean onArrival() {
        return onArrival;
    }

    boolean takes(ChannelClass published) {
        return expected == null || expected == published;
    }

    boolean isListening() {
        return !isClosed() && status().state() != EndpointStatus.State.REFUSED;
    }

    @Override
    protected void attach() {
        table.add(this);
    }

    @Override
    protected void detach(boolean giveUp) {
        table.remove(this);
    }

    /** The subject has its tag, and is published in this class or by nobody yet. */
    public void bound(@Nullable ChannelClass published) {
        if (published != null && !takes(published)) {
            refuse("it is published as " + published.label() + ", not "
                    + requireNonNull(expected).label());
        } else {
            setStatus(EndpointStatus.State.READY, "", null);
        }
    }

    public void refuse(String reason) {
        setStatus(EndpointStatus.State.REFUSED, reason, null);
    }

    public void suspend(String reason) {
        setStatus(EndpointStatus.State.WAITING, reason, null);
    }

    /** On the delivery thread: a periodic stream of its subject has ended. */
    public void tellWithdrawn(int publisher) {
        if (isListening()) {
            listener.onWithdrawn(publisher);
        }
    }
}
