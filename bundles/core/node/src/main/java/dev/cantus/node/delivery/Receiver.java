package dev.cantus.node.delivery;

import static java.util.Objects.requireNonNull;

import dev.cantus.node.spi.EndpointListener;
import dev.cantus.node.spi.EndpointStatus;
import dev.cantus.node.spi.Sender;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.layout.PayloadLayout;
import java.util.List;
import java.util.Optional;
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

    private final EndpointRegistry registry;
    private final Table table;
    private final @Nullable ChannelClass expected;
    private final @Nullable PayloadLayout layout;
    private final boolean onArrival;

    public Receiver(
            EndpointRegistry registry,
            Table table,
            String subject,
            @Nullable ChannelClass expected,
            @Nullable PayloadLayout layout,
            boolean onArrival,
            EndpointListener listener) {
        super(registry, subject, listener);
        this.registry = registry;
        this.table = table;
        this.layout = layout;
        this.expected = expected;
        this.onArrival = onArrival;
    }

    public boolean onArrival() {
        return onArrival;
    }

    boolean takes(ChannelClass published) {
        return expected == null || expected == published;
    }

    public boolean isListening() {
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

    /** Returns the layout that it expects as the wire has it, or an empty text. */
    public String layout() {
        return layout == null ? "" : layout.onTheWire();
    }

    /** The subject has its tag, and these streams. */
    public void bound(List<StreamInfo> streams) {
        streams.stream()
                .flatMap(stream -> objectionTo(stream).stream())
                .findFirst()
                .ifPresentOrElse(
                        this::refuse,
                        () -> setStatus(EndpointStatus.State.READY, "", streams.isEmpty() ? null : streams.get(0)));
    }

    /** Raw bytes have no fields to disagree with. If they are too few, each event fails, and the subscription outlasts their publisher. */
    private Optional<String> objectionTo(StreamInfo stream) {
        ChannelClass published = stream.terms().channelClass();
        if (!takes(published)) {
            return Optional.of("it is published as " + published.label() + ", not "
                    + requireNonNull(expected).label());
        }
        return Optional.ofNullable(layout)
                .flatMap(fields -> fields.objectionTo(
                        stream.contexts().layout(), stream.terms().bytes()))
                .filter(why -> !stream.contexts().layout().isEmpty() && !isLeftOver(stream));
    }

    /** The master keeps a stream across an update of its publisher, which may be about to announce the very layout that this expects. */
    private boolean isLeftOver(StreamInfo stream) {
        return node.plan() == null
                && stream.node() == node.number()
                && registry.all().stream()
                        .noneMatch(endpoint -> endpoint instanceof Sender sender
                                && sender.subject().equals(subject())
                                && sender.contexts().equals(stream.contexts()));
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
