package dev.cantus.node.core;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.CanFrame;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What a node publishes and subscribes to, and so which frames and notices concern it. */
final class Directory {
    private static final int REFRESH_CYCLES = 512;

    private final Node node;
    private final Map<String, Topic> topics = new LinkedHashMap<>();
    private final Map<String, List<Sender>> senders = new LinkedHashMap<>();
    private final Set<Sender> running = new LinkedHashSet<>();
    private final List<Sender> runningSporadic = new ArrayList<>();
    private final @Nullable Sender[] sendersByTag = new Sender[Identifier.TAGS];
    private final @Nullable Topic[] topicsByTag = new Topic[Identifier.TAGS];

    private final BitSet routed = new BitSet();
    private boolean holding;
    private boolean refreshWanted;
    private int cyclesUntilRefresh;

    Directory(Node node) {
        this.node = node;
    }

    /** Enters a sender, and returns its ordinal among those of its subject. */
    int add(Sender sender) {
        List<Sender> others = senders.computeIfAbsent(sender.subject(), subject -> new ArrayList<>());
        BitSet taken = new BitSet();
        others.forEach(other -> taken.set(other.ordinal()));
        others.add(sender);
        return taken.nextClearBit(0);
    }

    void remove(Sender sender) {
        senders.computeIfPresent(
                sender.subject(), (subject, list) -> list.remove(sender) && list.isEmpty() ? null : list);
    }

    /** Returns a subject's receivers, and forgets them, because the subject has been pinned. */
    List<Receiver> takeReceivers(String subject) {
        Topic topic = topics.remove(subject);
        List<Receiver> receivers = topic == null ? List.of() : topic.receivers();
        receivers.forEach(receiver -> requireNonNull(topic).remove(receiver));
        return receivers;
    }

    @Nullable
    String subjectOf(int tag) {
        Topic topic = topicsByTag[tag];
        return topic == null ? null : topic.subject();
    }

    /** Returns whether a subscriber wants the periodic events with a tag as they arrive. */
    boolean isAwaited(int tag) {
        Topic topic = topicsByTag[tag];
        return topic != null && topic.anyOnArrival();
    }

    boolean hasTopics() {
        return !topics.isEmpty();
    }

    IntStream routedTags() {
        return routed.stream();
    }

    void add(Receiver receiver) {
        PinnedSubject pinned = node.pins().find(receiver.subject());
        if (pinned != null) {
            pinned.add(receiver);
            return;
        }
        Topic topic = topics.get(receiver.subject());
        if (topic == null) {
            topic = new Topic(node, receiver.subject());
            topics.put(receiver.subject(), topic);
            node.binder().run(topic);
        }
        topic.add(receiver);
    }

    void remove(Receiver receiver) {
        Optional.ofNullable(node.pins().find(receiver.subject())).ifPresent(pinned -> pinned.remove(receiver));
        topics.computeIfPresent(receiver.subject(), (subject, topic) -> topic.remove(receiver) ? topic : null);
    }

    /** Sends the frames with a tag to a topic, or with null to none. */
    void route(int tag, @Nullable Topic topic) {
        topicsByTag[tag] = topic;
        if (routed.get(tag) != (topic != null)) {
            routed.flip(tag);
            node.refilter();
        }
    }

    /** Sends the notices about this node's stream with a tag to a sender, or with null to none. */
    void own(int tag, @Nullable Sender sender) {
        running.remove(sendersByTag[tag]);
        if (isSporadic(sendersByTag[tag])) {
            runningSporadic.remove(sendersByTag[tag]);
        }
        sendersByTag[tag] = sender;
        if (sender != null && running.add(sender) && isSporadic(sender)) {
            runningSporadic.add(sender);
        }
    }

    @Nullable
    Sender ownSender(int tag) {
        return sendersByTag[tag];
    }

    @Nullable
    StreamInfo ownStream(int tag) {
        Sender sender = sendersByTag[tag];
        return sender == null ? null : sender.stream();
    }

    List<Sender> runningSenders() {
        return List.copyOf(running);
    }

    @Nullable
    Watch watchOf(StreamInfo stream) {
        Topic topic = topicsByTag[stream.tag()];
        return topic == null ? null : topic.find(stream.node(), stream.tag());
    }

    /** The node may have missed notices, so no hard stream runs until the master has confirmed it. */
    void doubt(String why) {
        runningSenders().stream()
                .filter(sender -> sender.terms().channelClass() == ChannelClass.HRT)
                .forEach(sender -> sender.suspend(why));
    }

    /** All that was bound is void, and must be asked for again. */
    void suspend(String why) {
        Arrays.fill(topicsByTag, null);
        routed.clear();
        topics.values().forEach(topic -> topic.suspend(why));
        suspendSenders(why);
    }

    void suspendSenders(String why) {
        runningSenders().forEach(sender -> sender.suspend(why));
    }

    /** Returns whether the frames with a tag go to another topic, as only a false notice could make it seem. */
    boolean isRoutedElsewhere(int tag, Topic topic) {
        return topicsByTag[tag] != null && topicsByTag[tag] != topic;
    }

    /** A notice may have been missed, so the topics ask the master again, though not too often. */
    void refreshSoon() {
        refreshWanted = true;
    }

    /** A sporadic publisher may have nothing to send, and so would not learn from its events that the bus is silent. */
    void holdSporadic(boolean held) {
        if (holding != held) {
            holding = held;
            for (int i = 0; i < runningSporadic.size(); i++) {
                runningSporadic.get(i).hold(held);
            }
        }
    }

    void onTrigger() {
        holdSporadic(false);
        if (cyclesUntilRefresh > 0) {
            cyclesUntilRefresh--;
        } else if (refreshWanted) {
            refreshWanted = false;
            cyclesUntilRefresh = REFRESH_CYCLES;
            refreshNow();
        }
    }

    void refreshNow() {
        topics.values().forEach(Topic::refresh);
    }

    void onData(CanFrame frame, long endNs) {
        Topic topic = topicsByTag[Identifier.tag(frame.id())];
        if (topic != null) {
            topic.onFrame(frame, endNs);
        }
    }

    /** Any subscriber may have lost events, and any topic a notice. */
    void onOverrun() {
        topics.values().forEach(Topic::onOverrun);
        if (node.slots() == null) {
            refreshSoon();
            doubt("the gateway fell behind the bus");
        }
    }

    void onNotice(Notice notice) {
        if (notice instanceof Notice.Described described) {
            Topic topic = topicsByTag[described.stream().subjectTag()];
            if (topic != null) {
                topic.described(described.stream());
            }
            StreamInfo stream = described.stream();
            ownSender(stream.node(), stream.tag()).ifPresent(sender -> sender.described(stream));
            if (stream.terms() instanceof Terms.Periodic
                    && ownSender(stream.node(), stream.tag()).isEmpty()) {
                node.sms().onSlotTaken(stream.slot());
            }
        } else if (notice instanceof Notice.Gone gone && gone.tag() < Identifier.TAGS) {
            Topic topic = topicsByTag[gone.tag()];
            if (topic != null) {
                topic.gone(gone.node(), gone.tag());
            }
            ownSender(gone.node(), gone.tag()).ifPresent(sender -> sender.gone(gone.why()));
        }
    }

    private Optional<Sender> ownSender(int publisher, int tag) {
        return publisher == node.number() ? Optional.ofNullable(sendersByTag[tag]) : Optional.empty();
    }

    private static boolean isSporadic(@Nullable Sender sender) {
        return sender != null && sender.terms() instanceof Terms.Sporadic;
    }
}
