package dev.cantus.node.core;

import dev.cantus.can.CanFrame;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Notice;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a node publishes and subscribes to, and so which frames and notices concern it. */
final class Directory {
    private final Node node;
    private final Map<String, Topic> topics = new LinkedHashMap<>();
    private final Map<String, List<Sender>> senders = new LinkedHashMap<>();
    private final @Nullable Topic[] topicsByTag = new Topic[Identifier.TAGS];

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

    void add(Receiver receiver) {
        Topic topic = topics.get(receiver.subject());
        if (topic == null) {
            topic = new Topic(node, receiver.subject());
            topics.put(receiver.subject(), topic);
            node.binder().run(topic);
        }
        topic.add(receiver);
    }

    void remove(Receiver receiver) {
        topics.computeIfPresent(receiver.subject(), (subject, topic) -> topic.remove(receiver) ? topic : null);
    }

    /** Sends the frames with a tag to a topic, or with null to none. */
    void route(int tag, @Nullable Topic topic) {
        topicsByTag[tag] = topic;
    }

    /** The master has forgotten everything, so all that was bound must be asked for again. */
    void suspend() {
        Arrays.fill(topicsByTag, null);
        topics.values().forEach(Topic::suspend);
        senders.values().forEach(list -> list.forEach(sender -> sender.suspend("the master has restarted")));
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
    }

    void onNotice(Notice notice) {
        if (notice instanceof Notice.Described described) {
            Topic topic = topicsByTag[described.stream().subjectTag()];
            if (topic != null) {
                topic.described(described.stream());
            }
        } else if (notice instanceof Notice.Gone gone && gone.tag() < Identifier.TAGS) {
            Topic topic = topicsByTag[gone.tag()];
            if (topic != null) {
                topic.gone(gone.node(), gone.tag());
            }
        }
    }
}
