package dev.cantus.node.binding;

import static java.util.Objects.requireNonNull;

import dev.cantus.node.cycle.NodeState;
import dev.cantus.protocol.ChannelClass;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What a node publishes, and so which of the master's notices concern it. */
public final class SenderTable {
    final RequestQueue requests;
    private final NodeState node;
    private final Predicate<String> deviceSubjects;
    private final Map<String, List<AbstractSender>> senders = new LinkedHashMap<>();
    private final Set<AbstractSender> running = new LinkedHashSet<>();
    private final List<AbstractSender> runningSporadic = new ArrayList<>();
    private final @Nullable AbstractSender[] sendersByTag = new AbstractSender[Identifier.TAGS];
    private boolean holding;

    public SenderTable(NodeState node, RequestQueue requests, Predicate<String> deviceSubjects) {
        this.node = node;
        this.requests = requests;
        this.deviceSubjects = deviceSubjects;
    }

    boolean isDeviceSubject(String subject) {
        return deviceSubjects.test(subject);
    }

    /** Enters a sender, and returns its ordinal among those of its subject. */
    int add(AbstractSender sender) {
        List<AbstractSender> others = senders.computeIfAbsent(sender.subject(), subject -> new ArrayList<>());
        BitSet taken = new BitSet();
        others.forEach(other -> taken.set(other.ordinal()));
        others.add(sender);
        return taken.nextClearBit(0);
    }

    void remove(AbstractSender sender) {
        senders.computeIfPresent(
                sender.subject(), (subject, list) -> list.remove(sender) && list.isEmpty() ? null : list);
    }

    /** Sends the notices about this node's stream with a tag to a sender, or with null to none. */
    void own(int tag, @Nullable AbstractSender sender) {
        running.remove(sendersByTag[tag]);
        if (isSporadic(sendersByTag[tag])) {
            runningSporadic.remove(sendersByTag[tag]);
        }
        sendersByTag[tag] = sender;
        if (sender != null && running.add(sender) && isSporadic(sender)) {
            runningSporadic.add(sender);
        }
    }

    /** Requests go in order, so a successor that has announced the stream by now has its answer when this one's turn comes. */
    void withdrawUnlessOwned(int tag) {
        requests.add(() -> sendersByTag[tag] == null ? new Request.Withdraw(tag) : null);
    }

    @Nullable
    public AbstractSender ownSender(int tag) {
        return sendersByTag[tag];
    }

    @Nullable
    public StreamInfo ownStream(int tag) {
        AbstractSender sender = sendersByTag[tag];
        return sender == null ? null : sender.stream();
    }

    public List<AbstractSender> runningSenders() {
        return List.copyOf(running);
    }

    /** Returns the tags of the streams that run. */
    public IntStream tags() {
        return running.stream()
                .mapToInt(sender -> requireNonNull(sender.stream()).tag());
    }

    /** The node may have missed notices, so no hard stream runs until the master has confirmed it. */
    public void doubt(String why) {
        runningSenders().stream()
                .filter(sender -> sender.terms().channelClass() == ChannelClass.HRT)
                .forEach(sender -> sender.suspend(why));
    }

    public void suspendAll(String why) {
        runningSenders().forEach(sender -> sender.suspend(why));
    }

    /** A sporadic publisher may have nothing to send, and so would not learn from its events that the bus is silent. */
    public void holdSporadic(boolean held) {
        if (holding != held) {
            holding = held;
            for (int i = 0; i < runningSporadic.size(); i++) {
                runningSporadic.get(i).hold(held);
            }
        }
    }

    /** Returns whether the stream is one that a sender of this node runs. */
    public boolean owns(StreamInfo stream) {
        return ownSender(stream.node(), stream.tag()).isPresent();
    }

    public void onNotice(Notice notice) {
        if (notice instanceof Notice.Described described) {
            StreamInfo stream = described.stream();
            ownSender(stream.node(), stream.tag()).ifPresent(sender -> sender.described(stream));
        } else if (notice instanceof Notice.Gone gone && gone.tag() < Identifier.TAGS) {
            ownSender(gone.node(), gone.tag()).ifPresent(sender -> sender.gone(gone.why()));
        }
    }

    private Optional<AbstractSender> ownSender(int publisher, int tag) {
        return publisher == node.number() ? Optional.ofNullable(sendersByTag[tag]) : Optional.empty();
    }

    private static boolean isSporadic(@Nullable AbstractSender sender) {
        return sender != null && sender.terms() instanceof Terms.Sporadic;
    }
}
