package dev.cantus.node.subscription;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cantus.can.CanFrame;
import dev.cantus.node.binding.PendingRequest;
import dev.cantus.node.binding.RequestQueue;
import dev.cantus.node.cycle.NodeState;
import dev.cantus.node.delivery.DeliveryQueue;
import dev.cantus.node.delivery.Receiver;
import dev.cantus.node.spi.Loss;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.Contexts;
import dev.cantus.protocol.HeldStream;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A subject that this node subscribes to: its receivers, and a consumer of each of its streams. */
final class SubscribedSubject implements PendingRequest {
    private static final int UNBOUND = -1;

    private static final int MAX_CONSUMERS = Identifier.NODES * Announcement.MAX_ORDINALS;

    private final NodeState node;
    private final SubscriptionTable table;
    private final RequestQueue requests;
    private final DeliveryQueue deliveries;
    private final String subject;
    private final long hash;
    private final List<StreamConsumer> consumers = new ArrayList<>();
    private List<Receiver> receivers = List.of();
    private boolean anyOnArrival;
    private int tag = UNBOUND;
    private boolean asking = true;

    private @Nullable String refusal;

    SubscribedSubject(
            NodeState node, SubscriptionTable table, RequestQueue requests, DeliveryQueue deliveries, String subject) {
        this.node = node;
        this.table = table;
        this.requests = requests;
        this.deliveries = deliveries;
        this.subject = subject;
        this.hash = HeldStream.hash(subject);
    }

    String subject() {
        return subject;
    }

    /** Returns a snapshot, which the delivery thread can be handed. */
    List<Receiver> receivers() {
        return receivers;
    }

    /** Returns whether some receiver wants periodic events as they arrive, and not at their deadline. */
    boolean anyOnArrival() {
        return anyOnArrival;
    }

    void add(Receiver receiver) {
        setReceivers(Stream.concat(receivers.stream(), Stream.of(receiver)));
        if (refusal != null) {
            receiver.refuse(refusal);
        } else if (tag != UNBOUND) {
            checkReceivers();
        }
    }

    /** Returns whether any receiver is left. If none is, the subject has shut down. */
    boolean remove(Receiver receiver) {
        setReceivers(receivers.stream().filter(other -> other != receiver));
        if (receivers.isEmpty()) {
            unbind();
            requests.cancel(this);
        }
        return !receivers.isEmpty();
    }

    @Override
    public @Nullable Request request() {
        return receivers.isEmpty() ? null : new Request.Subscribe(subject);
    }

    @Override
    public void done(int subjectTag, List<StreamInfo> streams) {
        asking = false;
        if (receivers.isEmpty()) {
            return;
        }
        if (tag != subjectTag) {
            unbind();
        }
        tag = subjectTag;
        table.route(tag, this);
        List.copyOf(consumers).stream()
                .filter(consumer -> streams.stream().noneMatch(consumer.stream()::isSameStreamAs))
                .forEach(this::withdraw);
        streams.forEach(this::consumer);
        checkReceivers();
    }

    @Override
    public void refused(String reason) {
        asking = false;
        refusal = reason;
        receivers.forEach(receiver -> receiver.refuse(reason));
    }

    @Override
    public void unknown(String reason) {
        asking = false;
        unbind();
        receivers.forEach(receiver -> receiver.suspend(reason));
    }

    @Override
    public boolean outlivesEpoch() {
        return true;
    }

    void suspend(String why) {
        if (tag != UNBOUND) {
            unbind();
            receivers.forEach(receiver -> receiver.suspend(why));
        }
        refresh();
    }

    void described(StreamInfo stream) {
        if (stream.subjectTag() == tag) {
            consumer(stream);
            checkReceivers();
        }
    }

    /** Returns what the master should know of one of its tags. Those of further publishers are not the subject's own. */
    Request.Subscriptions.Entry report(int ofTag) {
        String layout = receivers.stream()
                .filter(Receiver::isListening)
                .map(Receiver::layout)
                .max(Comparator.comparingInt(String::length))
                .orElse("");
        boolean told = ofTag == tag && layout.getBytes(UTF_8).length <= Contexts.MAX_BYTES;
        return new Request.Subscriptions.Entry(
                ofTag, ofTag == tag && receivers.stream().anyMatch(Receiver::isListening), told ? layout : "");
    }

    long hash() {
        return hash;
    }

    /** The master has told a publisher of this stream. Its events can be taken before this node's own request is answered. */
    void overheard(StreamInfo stream) {
        if (tag == UNBOUND && asking && !table.isRoutedElsewhere(stream.subjectTag(), this)) {
            tag = stream.subjectTag();
            table.route(tag, this);
        }
        if (find(stream.node(), stream.tag()) == null) {
            described(stream);
        }
    }

    void gone(int publisher, int streamTag) {
        StreamConsumer consumer = find(publisher, streamTag);
        if (consumer != null) {
            withdraw(consumer);
            checkReceivers();
        }
    }

    void onFrame(CanFrame frame, long endNs) {
        StreamConsumer consumer = find(Identifier.node(frame.id()), Identifier.tag(frame.id()));
        if (consumer != null) {
            consumer.onFrame(frame, endNs);
            return;
        }
        node.losses().add(Loss.UNKNOWN_STREAM, 1);
        countOnReceivers(Loss.UNKNOWN_STREAM);
        table.refreshSoon();
    }

    /** A frame of this subject was dropped. That is no fault for its applications, but operators see whose it was. */
    void countOnReceivers(Loss loss) {
        for (int i = 0; i < receivers.size(); i++) {
            receivers.get(i).losses().add(loss, 1);
        }
    }

    void onOverrun() {
        if (tag != UNBOUND) {
            receivers.forEach(receiver -> receiver.lose(Loss.RECEIVE_OVERRUN));
        }
    }

    void refresh() {
        if (refusal == null) {
            ask();
        }
    }

    private void ask() {
        if (!asking) {
            asking = true;
            requests.add(this);
        }
    }

    private void consumer(StreamInfo stream) {
        StreamConsumer known = find(stream.node(), stream.tag());
        if (known != null && known.stream().isSameStreamAs(stream)) {
            known.update(stream);
            return;
        }
        if (known != null) {
            drop(known);
        }
        if (consumers.size() == MAX_CONSUMERS || table.isRoutedElsewhere(stream.tag(), this)) {
            node.losses().add(Loss.BAD_FRAME, 1);
            return;
        }
        consumers.add(table.newConsumer(this, stream));
        table.route(stream.tag(), this);
    }

    /** Nothing else would tell a subscriber that counts on a periodic stream that it has ended. */
    private void withdraw(StreamConsumer consumer) {
        drop(consumer);
        if (consumer.stream().terms() instanceof Terms.Periodic) {
            List<Receiver> told = receivers;
            deliveries.send(() -> told.forEach(
                    receiver -> receiver.tellWithdrawn(consumer.stream().node())));
        }
    }

    private void drop(StreamConsumer consumer) {
        consumers.remove(consumer);
        consumer.close();
        int streamTag = consumer.stream().tag();
        if (streamTag != tag
                && consumers.stream().noneMatch(other -> other.stream().tag() == streamTag)) {
            table.route(streamTag, null);
        }
    }

    private void unbind() {
        List.copyOf(consumers).forEach(this::drop);
        if (tag != UNBOUND) {
            table.route(tag, null);
        }
        tag = UNBOUND;
    }

    private void checkReceivers() {
        List<StreamInfo> streams =
                consumers.stream().map(StreamConsumer::stream).toList();
        receivers.forEach(receiver -> receiver.bound(streams));
        if (tag != UNBOUND && !receivers.stream().allMatch(Receiver::isListening)) {
            table.unreportedTags().set(tag);
        }
    }

    private void setReceivers(Stream<Receiver> all) {
        receivers = all.toList();
        anyOnArrival = receivers.stream().anyMatch(Receiver::onArrival);
        if (tag != UNBOUND) {
            table.unreportedTags().set(tag);
        }
    }

    @Nullable
    StreamConsumer find(int publisher, int streamTag) {
        for (int i = 0; i < consumers.size(); i++) {
            StreamInfo stream = consumers.get(i).stream();
            if (stream.node() == publisher && stream.tag() == streamTag) {
                return consumers.get(i);
            }
        }
        return null;
    }
}
