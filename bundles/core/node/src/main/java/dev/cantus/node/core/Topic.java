package dev.cantus.node.core;

import dev.cantus.can.CanFrame;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A subject that this node subscribes to: its receivers, and a watch on each of its streams. */
final class Topic implements Errand {
    private static final int UNBOUND = -1;

    private static final int MAX_WATCHES = Identifier.NODES * Announcement.MAX_ORDINALS;

    private final Node node;
    private final String subject;
    private final List<Watch> watches = new ArrayList<>();
    private List<Receiver> receivers = List.of();
    private boolean anyOnArrival;
    private int tag = UNBOUND;
    private boolean asking = true;

    private @Nullable String refusal;

    Topic(Node node, String subject) {
        this.node = node;
        this.subject = subject;
    }

    String subject() {
        return subject;
    }

    /** Returns a snapshot, which the courier can be handed. */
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

    /** Returns whether any receiver is left. If none is, the topic has shut down. */
    boolean remove(Receiver receiver) {
        setReceivers(receivers.stream().filter(other -> other != receiver));
        if (receivers.isEmpty()) {
            unbind();
            node.binder().cancel(this);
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
        tag = subjectTag;
        node.directory().route(tag, this);
        List.copyOf(watches).stream()
                .filter(watch -> streams.stream().noneMatch(watch.stream()::isSameStreamAs))
                .forEach(this::withdraw);
        streams.forEach(this::watch);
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
            watch(stream);
            checkReceivers();
        }
    }

    void gone(int publisher, int streamTag) {
        Watch watch = find(publisher, streamTag);
        if (watch != null) {
            withdraw(watch);
        }
    }

    void onFrame(CanFrame frame, long endNs) {
        Watch watch = find(Identifier.node(frame.id()), Identifier.tag(frame.id()));
        if (watch != null) {
            watch.onFrame(frame, endNs);
            return;
        }
        node.station().losses().add(Loss.UNKNOWN_STREAM, 1);
        node.directory().refreshSoon();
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
            node.binder().run(this);
        }
    }

    private void watch(StreamInfo stream) {
        Watch known = find(stream.node(), stream.tag());
        if (known != null && known.stream().isSameStreamAs(stream)) {
            known.update(stream);
            return;
        }
        if (known != null) {
            drop(known);
        }
        if (watches.size() == MAX_WATCHES || node.directory().isRoutedElsewhere(stream.tag(), this)) {
            node.station().losses().add(Loss.BAD_FRAME, 1);
            return;
        }
        watches.add(new Watch(node, this, stream));
        node.directory().route(stream.tag(), this);
    }

    /** Nothing else would tell a subscriber that counts on a periodic stream that it has ended. */
    private void withdraw(Watch watch) {
        drop(watch);
        if (watch.stream().terms() instanceof Terms.Periodic) {
            List<Receiver> told = receivers;
            node.station()
                    .courier()
                    .send(() -> told.stream()
                            .filter(Receiver::isListening)
                            .forEach(receiver ->
                                    receiver.listener.onWithdrawn(watch.stream().node())));
        }
    }

    private void drop(Watch watch) {
        watches.remove(watch);
        watch.close();
        int streamTag = watch.stream().tag();
        if (streamTag != tag
                && watches.stream().noneMatch(other -> other.stream().tag() == streamTag)) {
            node.directory().route(streamTag, null);
        }
    }

    private void unbind() {
        List.copyOf(watches).forEach(this::drop);
        if (tag != UNBOUND) {
            node.directory().route(tag, null);
        }
        tag = UNBOUND;
    }

    private void checkReceivers() {
        for (Receiver receiver : receivers) {
            receiver.bound(
                    watches.isEmpty() ? null : watches.get(0).stream().terms().channelClass());
        }
    }

    private void setReceivers(Stream<Receiver> all) {
        receivers = all.toList();
        anyOnArrival = receivers.stream().anyMatch(Receiver::onArrival);
    }

    @Nullable
    Watch find(int publisher, int streamTag) {
        for (int i = 0; i < watches.size(); i++) {
            StreamInfo stream = watches.get(i).stream();
            if (stream.node() == publisher && stream.tag() == streamTag) {
                return watches.get(i);
            }
        }
        return null;
    }
}
