package dev.cantus.node.core;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import org.jctools.queues.SpscArrayQueue;
import org.jctools.queues.SpscChunkedArrayQueue;
import org.jspecify.annotations.Nullable;

/**
 * Carries news from the bus thread to the endpoints' listeners. All that allocates or takes long happens on the
 * courier's side: building events, reassembly and checksums.
 */
public final class Courier {
    private static final int MAX_POSTS = 16_384;

    private static final int STOCKED_POSTS = 256;

    /** Room for every post, and for one nudge of each endpoint of many nodes. */
    private static final int MAX_NEWS = 1 << 23;

    /** The fragments of a bulk event are left to gather for so long, since a wake-up costs far more than one of them. */
    private static final long GATHERING_NS = 2_000_000;

    private final Queue<Object> news = new SpscChunkedArrayQueue<>(1024, MAX_NEWS);
    private final Queue<Post> spare = new SpscArrayQueue<>(MAX_POSTS);
    private final Reassembly reassembly = new Reassembly();
    private int posts;
    private boolean urgent;
    private boolean hasFragments;
    private long nextCallNs = CanPort.NEVER;

    /** Returns one for a thread of its own, which can be some cycles late before the bus thread has to allocate a post. */
    public static Courier stocked() {
        Courier courier = new Courier();
        for (; courier.posts < STOCKED_POSTS; courier.posts++) {
            courier.spare.add(new Post());
        }
        return courier;
    }

    /** Returns whether there is news to deliver. */
    public boolean hasNews() {
        return !news.isEmpty();
    }

    /** On the bus thread, after a pass: returns whether the courier is to be woken now. */
    public boolean takeCall(long nowNs) {
        nextCallNs = hasFragments ? Math.min(nextCallNs, nowNs + GATHERING_NS) : nextCallNs;
        boolean due = urgent || nowNs >= nextCallNs;
        nextCallNs = due ? CanPort.NEVER : nextCallNs;
        urgent = false;
        hasFragments = false;
        return due;
    }

    /** On the bus thread: returns by when {@link #takeCall} must be asked again. */
    public long nextCallNs() {
        return nextCallNs;
    }

    /** On the courier's thread: delivers all news. Call it at least once a second. */
    public void deliver(long nowNs) {
        for (Object next = news.poll(); next != null; next = news.poll()) {
            if (next instanceof Post post) {
                try {
                    deliver(post);
                } finally {
                    post.clear();
                    spare.offer(post);
                }
            } else if (next instanceof Endpoint nudged) {
                nudged.onNudge();
            } else {
                ((Runnable) next).run();
            }
        }
        reassembly.dropAbandoned(nowNs);
    }

    /** Returns an empty post, or null if the courier is too far behind. */
    @Nullable
    Post claim() {
        Post post = spare.poll();
        if (post == null && posts < MAX_POSTS) {
            posts++;
            return new Post();
        }
        return post;
    }

    void send(Post post) {
        boolean bulk = post.kind == Post.Kind.FRAGMENT
                && requireNonNull(post.watch).stream().terms() instanceof Terms.Bulk;
        hasFragments |= bulk;
        urgent |= !bulk;
        news.add(post);
    }

    void send(Endpoint nudged) {
        urgent = true;
        news.add(nudged);
    }

    void send(Runnable answer) {
        urgent = true;
        news.add(answer);
    }

    void sendDeviceFrame(Station station, Pin pin, List<Receiver> receivers, CanFrame frame, long endNs) {
        Post post = claim();
        if (post == null) {
            station.losses().add(Loss.COURIER_OVERRUN, 1);
            receivers.forEach(receiver -> receiver.lose(Loss.COURIER_OVERRUN));
        } else {
            post.subject = pin.subject();
            send(post.toReceivers(Post.Kind.DEVICE, null, receivers, frame, endNs, 0));
        }
    }

    void sendRelease(Sender sender) {
        Post post = claim();
        if (post == null) {
            sender.node.station().losses().add(Loss.COURIER_OVERRUN, 1);
            sender.lose(Loss.COURIER_OVERRUN);
        } else {
            send(post.toSender(Post.Kind.RELEASE, sender));
        }
    }

    void sendUnsent(Sender sender, Loss loss, Parcel parcel) {
        Post post = claim();
        if (post == null) {
            sender.lose(loss);
        } else {
            sender.losses().add(loss, 1);
            send(post.toSender(Post.Kind.UNSENT, sender).aboutUnsent(loss, parcel));
        }
    }

    private void deliver(Post post) {
        switch (post.kind) {
            case EVENT, EARLY_EVENT, DUE_EVENT -> deliverEvent(post, requireNonNull(post.watch));
            case MISSING -> tellLoss(requireNonNull(post.watch), post.receivers, Loss.MISSING);
            case FRAGMENT -> reassembly.add(post, requireNonNull(post.watch));
            case STREAM_ENDED -> reassembly.end(requireNonNull(post.watch), post.receivers);
            case DEVICE -> {
                Message message = new Message(
                        post.subject,
                        Node.NO_NUMBER,
                        payload(post, post.length),
                        Map.of(),
                        true,
                        post.timeNs,
                        0,
                        Terms.Soft.NO_EXPIRY);
                post.receivers.stream()
                        .filter(Receiver::isListening)
                        .forEach(receiver -> receiver.listener.onMessage(message));
            }
            case RELEASE -> requireNonNull(post.sender).listener.onRelease();
            case UNSENT -> {
                Sender sender = requireNonNull(post.sender);
                int self = sender.node.station().membership().number();
                Map<String, String> attributes = sender.contexts.with(post.attributes);
                sender.listener.onUnsent(
                        post.loss,
                        new Message(
                                sender.subject(),
                                self,
                                payload(post, post.length),
                                attributes,
                                true,
                                post.timeNs,
                                0,
                                Message.expiryOf(sender.terms())));
            }
        }
    }

    private static void deliverEvent(Post post, Watch watch) {
        StreamInfo stream = watch.stream();
        List<Map<String, String>> choices = stream.contexts().choices();
        int choice = choices.isEmpty() ? 0 : post.data[stream.terms().bytes()] & 0xFF;
        if (choice > choices.size()) {
            tellLoss(watch, post.receivers, Loss.DAMAGED);
            return;
        }
        Map<String, String> attributes = stream.contexts().with(choice == 0 ? Map.of() : choices.get(choice - 1));
        Message message = new Message(
                watch.subject(),
                stream.node(),
                payload(post, stream.terms().bytes()),
                attributes,
                post.fresh,
                post.timeNs,
                post.latencyNs,
                Message.expiryOf(stream.terms()));
        for (Receiver receiver : post.receivers) {
            boolean itsTime =
                    post.kind == Post.Kind.EVENT || receiver.onArrival() == (post.kind == Post.Kind.EARLY_EVENT);
            if (itsTime && receiver.isListening()) {
                receiver.listener.onMessage(message);
            }
        }
    }

    static void tellLoss(Watch watch, List<Receiver> receivers, Loss loss) {
        watch.station().losses().add(loss, receivers.isEmpty() ? 0 : 1);
        for (Receiver receiver : receivers) {
            if (receiver.isListening()) {
                receiver.losses().add(loss, 1);
                receiver.listener.onLoss(loss, watch.stream().node(), 1);
            }
        }
    }

    private static ByteBuffer payload(Post post, int length) {
        return ByteBuffer.wrap(Arrays.copyOf(post.data, length)).asReadOnlyBuffer();
    }
}
