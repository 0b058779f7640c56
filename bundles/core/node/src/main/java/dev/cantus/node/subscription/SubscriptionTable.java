package dev.cantus.node.subscription;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.CanFrame;
import dev.cantus.node.binding.RequestQueue;
import dev.cantus.node.cycle.NodeState;
import dev.cantus.node.delivery.DeliveryQueue;
import dev.cantus.node.delivery.Receiver;
import dev.cantus.node.sms.Sms;
import dev.cantus.protocol.HeldStream;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.StreamInfo;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What a node subscribes to, and so which frames and notices concern it. */
public final class SubscriptionTable implements Receiver.Table {
    private static final int REFRESH_CYCLES = 512;

    private final NodeState node;
    private final RequestQueue requests;
    private final Sms sms;
    private final DeliveryQueue deliveries;
    private final DeviceSubjectTable devices;
    private final OffenderLog offenders;
    private final Map<String, SubscribedSubject> subjects = new LinkedHashMap<>();

    private final @Nullable SubscribedSubject[] subjectsByTag = new SubscribedSubject[Identifier.TAGS];

    private final BitSet routed = new BitSet();
    private final BitSet unreported = new BitSet();

    private boolean refreshWanted;
    private int cyclesUntilRefresh;

    public SubscriptionTable(NodeState node, RequestQueue requests, Sms sms, DeliveryQueue deliveries) {
        this.node = node;
        this.requests = requests;
        this.sms = sms;
        this.deliveries = deliveries;
        this.offenders = new OffenderLog(node.losses());
        this.devices = new DeviceSubjectTable(this, node.losses(), deliveries);
    }

    public DeviceSubjectTable devices() {
        return devices;
    }

    public OffenderLog offenders() {
        return offenders;
    }

    StreamConsumer newConsumer(SubscribedSubject subscribed, StreamInfo stream) {
        return new StreamConsumer(node, this, sms, deliveries, subscribed, stream);
    }

    /** Returns a subject's receivers, and forgets them, because the subject has become a device's. */
    List<Receiver> takeReceivers(String subject) {
        SubscribedSubject subscribed = subjects.remove(subject);
        List<Receiver> receivers = subscribed == null ? List.of() : subscribed.receivers();
        receivers.forEach(receiver -> requireNonNull(subscribed).remove(receiver));
        return receivers;
    }

    @Nullable
    public String subjectOf(int tag) {
        SubscribedSubject subscribed = subjectsByTag[tag];
        return subscribed == null ? null : subscribed.subject();
    }

    /** Returns whether a subscriber wants the periodic events with a tag as they arrive. */
    public boolean isAwaited(int tag) {
        SubscribedSubject subscribed = subjectsByTag[tag];
        return subscribed != null && subscribed.anyOnArrival();
    }

    public boolean isEmpty() {
        return subjects.isEmpty();
    }

    /** Returns the tags whose subscribers have changed. Whoever reports one to the master clears it. */
    public BitSet unreportedTags() {
        return unreported;
    }

    public Request.Subscriptions.Entry report(int tag) {
        SubscribedSubject subscribed = subjectsByTag[tag];
        return subscribed == null ? new Request.Subscriptions.Entry(tag, false, "") : subscribed.report(tag);
    }

    /** The master has granted a stream of this subject to some node. */
    public void overheard(String subject, StreamInfo stream) {
        Optional.ofNullable(subjects.get(subject)).ifPresent(subscribed -> subscribed.overheard(stream));
    }

    public IntStream routedTags() {
        return routed.stream();
    }

    @Override
    public void add(Receiver receiver) {
        DeviceSubjectConsumer device = devices.find(receiver.subject());
        if (device != null) {
            device.add(receiver);
            return;
        }
        SubscribedSubject subscribed = subjects.get(receiver.subject());
        if (subscribed == null) {
            subscribed = new SubscribedSubject(node, this, requests, deliveries, receiver.subject());
            subjects.put(receiver.subject(), subscribed);
            requests.add(subscribed);
        }
        subscribed.add(receiver);
    }

    @Override
    public void remove(Receiver receiver) {
        Optional.ofNullable(devices.find(receiver.subject())).ifPresent(device -> device.remove(receiver));
        subjects.computeIfPresent(
                receiver.subject(), (subject, subscribed) -> subscribed.remove(receiver) ? subscribed : null);
    }

    /** Sends the frames with a tag to a subject, or with null to none. */
    void route(int tag, @Nullable SubscribedSubject subscribed) {
        subjectsByTag[tag] = subscribed;
        if (routed.get(tag) != (subscribed != null)) {
            routed.flip(tag);
            unreported.set(tag);
            node.refilter();
        }
    }

    @Nullable
    public StreamConsumer consumerOf(StreamInfo stream) {
        SubscribedSubject subscribed = subjectsByTag[stream.tag()];
        return subscribed == null ? null : subscribed.find(stream.node(), stream.tag());
    }

    /** All that was bound is void, and must be asked for again. */
    public void suspend(String why) {
        Arrays.fill(subjectsByTag, null);
        routed.clear();
        subjects.values().forEach(subscribed -> subscribed.suspend(why));
    }

    /** Returns whether the frames with a tag go to another subject, as only a false notice could make it seem. */
    boolean isRoutedElsewhere(int tag, SubscribedSubject subscribed) {
        return subjectsByTag[tag] != null && subjectsByTag[tag] != subscribed;
    }

    /** A notice may have been missed, so the subjects ask the master again, though not too often. */
    public void refreshSoon() {
        refreshWanted = true;
    }

    public void onTrigger() {

        if (cyclesUntilRefresh > 0) {
            cyclesUntilRefresh--;
        } else if (refreshWanted) {
            refreshWanted = false;
            cyclesUntilRefresh = REFRESH_CYCLES;
            refreshNow();
        }
    }

    public void refreshNow() {
        subjects.values().forEach(SubscribedSubject::refresh);
    }

    public void onData(CanFrame frame, long endNs) {
        SubscribedSubject subscribed = subjectsByTag[Identifier.tag(frame.id())];
        if (subscribed != null) {
            subscribed.onFrame(frame, endNs);
        }
    }

    /** Any subscriber may have lost events, and the node a notice. */
    public void onOverrun() {
        subjects.values().forEach(SubscribedSubject::onOverrun);
        if (node.plan() == null) {
            refreshSoon();
        }
        devices.onOverrun();
    }

    public void onNotice(Notice notice) {
        if (notice instanceof Notice.Described described) {
            SubscribedSubject subscribed = subjectsByTag[described.stream().subjectTag()];
            if (subscribed != null) {
                subscribed.described(described.stream());
            }
        } else if (notice instanceof Notice.Done done && !done.held().isEmpty()) {
            onHeld(done);
        } else if (notice instanceof Notice.Gone gone && gone.tag() < Identifier.TAGS) {
            SubscribedSubject subscribed = subjectsByTag[gone.tag()];
            if (subscribed != null) {
                subscribed.gone(gone.node(), gone.tag());
            }
        }
    }

    private void onHeld(Notice.Done done) {
        Map<Long, HeldStream> byHash = new HashMap<>();
        done.held().forEach(held -> byHash.put(held.subjectHash(), held));
        for (SubscribedSubject subscribed : subjects.values()) {
            HeldStream held = byHash.get(subscribed.hash());
            if (held != null) {
                held.stream(done.node(), node.runningClock().bus().cycleNs()).ifPresent(subscribed::overheard);
            }
        }
    }
}
