package dev.cantus.management;

import dev.cantus.node.spi.BusNode;
import dev.cantus.node.spi.EndpointListener;
import dev.cantus.node.spi.EndpointStatus;
import dev.cantus.node.spi.Sender;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.StreamInfo;
import dev.cantus.protocol.Terms;
import dev.cantus.protocol.WireReader;
import dev.cantus.protocol.WireWriter;
import dev.cantus.supervision.Problem;
import dev.cantus.support.state.StateFile;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The hard streams that an operator has added, which the gateway itself publishes. They are stored, a periodic one with
 * its value, in format 1 of {@code streams-BUS}, and are announced again at each start.
 */
public final class OperatorStreams {
    private static final Logger LOG = LoggerFactory.getLogger(OperatorStreams.class);
    private static final int FORMAT = 1;
    private static final Duration PATIENCE = Duration.ofSeconds(20);

    private record Own(Sender sender, String valueHex) {}

    private final BusNode node;
    private final StateFile file;
    private final Set<String> leaving = new HashSet<>();
    private final Map<String, Own> streams = new TreeMap<>();

    OperatorStreams(BusNode node, Path folder) {
        this.node = node;
        this.file = new StateFile(folder.resolve("streams-" + node.bus()), FORMAT);
        // A refusal that came before all were open would otherwise store the file without the rest.
        synchronized (this) {
            file.read(OperatorStreams::decode)
                    .orElse(Map.of())
                    .forEach((asked, value) -> streams.put(asked.subject(), open(asked, value)));
        }
        if (!file.problem().isEmpty()) {
            LOG.error("The streams that were added to {} are gone: {}", node.bus(), file.problem());
        }
    }

    /** Adds a stream once the master has admitted it, or throws IllegalStateException with why not. */
    public StreamInfo add(Announcement asked, byte[] value) throws InterruptedException {
        if (find(asked.subject()).isPresent()) {
            throw new IllegalStateException(
                    "this gateway already has a stream " + asked.subject() + "; change or remove it");
        }
        Own own = open(asked, HexFormat.of().formatHex(value));
        boolean kept = false;
        try {
            EndpointStatus status = own.sender().awaitVerdict(PATIENCE);
            StreamInfo stream = status.stream();
            if (stream == null) {
                throw new IllegalStateException(
                        status.state() == EndpointStatus.State.REFUSED
                                ? "refused: " + status.reason()
                                : "no master has answered");
            }
            keep(own);
            kept = true;
            return stream;
        } finally {
            if (!kept) {
                own.sender().close();
            }
        }
    }

    /** Returns the sender of a subject's added stream. */
    public synchronized Optional<Sender> find(String subject) {
        return Optional.ofNullable(streams.get(subject))
                .map(Own::sender)
                .filter(sender -> sender.status().state() != EndpointStatus.State.REFUSED);
    }

    /** Stores the value that a periodic stream now has. */
    public synchronized void remember(String subject, byte[] value) {
        streams.computeIfPresent(
                subject, (unused, own) -> new Own(own.sender(), HexFormat.of().formatHex(value)));
        save();
    }

    List<Problem> problems() {
        return file.problems();
    }

    /**
     * Leaves a stream out of the store while its removal is asked for. A crash between the master's store and this one would
     * otherwise bring it back, and without the changes that only the master knew.
     */
    synchronized void setLeaving(String subject, boolean isLeaving) {
        if ((isLeaving ? leaving.add(subject) : leaving.remove(subject)) && streams.containsKey(subject)) {
            save();
        }
    }

    /** Drops the streams that the master has taken away or will not have. */
    synchronized void forgetRefused() {
        for (Own own : List.copyOf(streams.values())) {
            EndpointStatus status = own.sender().status();
            if (status.state() == EndpointStatus.State.REFUSED) {
                LOG.info("The added stream {} is gone: {}", own.sender().subject(), status.reason());
                streams.remove(own.sender().subject());
                own.sender().close();
                save();
            }
        }
    }

    /** Stops publishing, and leaves the reservations for the next start. */
    synchronized void suspend() {
        streams.values().forEach(own -> own.sender().close(false));
        file.finish();
    }

    private synchronized void keep(Own own) {
        forgetRefused();
        if (streams.putIfAbsent(own.sender().subject(), own) != null) {
            throw new IllegalStateException(
                    "this gateway already has a stream " + own.sender().subject());
        }
        if (!file.write(encode())) {
            streams.remove(own.sender().subject());
            throw new IllegalStateException("it could not be stored: " + file.problem());
        }
    }

    private Own open(Announcement asked, String valueHex) {
        EndpointListener listener = new EndpointListener() {
            @Override
            public void onStatus(EndpointStatus status) {
                if (status.state() == EndpointStatus.State.REFUSED) {
                    var unused = CompletableFuture.runAsync(
                            OperatorStreams.this::forgetRefused); // The delivery thread writes no file.
                }
            }
        };
        if (asked.terms() instanceof Terms.Periodic periodic) {
            // A value that an operator has set stays good until another is.
            Sender sender =
                    node.facade().produce(asked.subject(), periodic, asked.contexts(), Long.MAX_VALUE, listener);
            sender.send(ByteBuffer.wrap(HexFormat.of().parseHex(valueHex)), Map.of());
            return new Own(sender, valueHex);
        }
        return new Own(node.facade().announce(asked.subject(), asked.terms(), asked.contexts(), 64, listener), "");
    }

    private void save() {
        file.writeEventually(encode());
    }

    private byte[] encode() {
        Map<String, Own> staying = new TreeMap<>(streams);
        staying.keySet().removeAll(leaving);
        WireWriter out = new WireWriter().number(staying.size());
        staying.forEach((subject, own) -> out.announcement(new Announcement(
                        subject, 0, own.sender().terms(), own.sender().contexts()))
                .text(own.valueHex()));
        return out.toBytes();
    }

    private static Map<Announcement, String> decode(byte[] bytes) {
        WireReader in = new WireReader(bytes);
        Map<Announcement, String> stored = new LinkedHashMap<>();
        for (int left = in.integer(); left > 0; left--) {
            stored.put(in.announcement(), in.text());
        }
        return stored;
    }
}
