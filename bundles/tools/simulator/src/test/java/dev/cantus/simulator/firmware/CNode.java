package dev.cantus.simulator.firmware;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.jna.Pointer;
import dev.cantus.can.BitTiming;
import dev.cantus.can.CanController;
import dev.cantus.can.CanFrame;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;

/** One node of the C library. Its enums are those of cantus.h, in their order. */
final class CNode implements AutoCloseable {
    enum State {
        WAITING,
        READY,
        REFUSED,
        CLOSED
    }

    enum Kind {
        DATA,
        STALE_DATA,
        MISSING,
        WITHDRAWN,
        RELEASE,
        REFUSAL
    }

    enum Result {
        TAKEN,
        NOT_READY,
        QUEUE_FULL,
        TOO_SOON,
        WRONG_SIZE
    }

    enum Loss {
        BAD_FRAME,
        OVERRUN,
        SEND_FAILED,
        NOT_TAKEN,
        MISSED,
        LATE,
        EXPIRED,
        MISSING,
        UNKNOWN_STREAM,
        INCOMPLETE
    }

    /** A call of a handler. The payload is in hex. */
    record Call(int stream, Kind kind, String payload) {}

    final List<StreamSpec> streams;
    final String description;
    private final Harness library;
    private final Pointer node;
    private final BitTiming timing;
    private final byte[] bytes;

    CNode(
            Harness library,
            String name,
            BitTiming timing,
            CanController controller,
            boolean canAbort,
            List<StreamSpec> streams) {
        this.library = library;
        this.timing = timing;
        this.streams = streams;
        this.bytes = new byte
                [CanFrame.FD_BYTES
                        + 5
                        + streams.stream()
                                .filter(StreamSpec::subscribes)
                                .mapToInt(spec -> spec.terms().bytes())
                                .max()
                                .orElse(0)];
        this.description = "%s\t%d\t%d\t%d\t%d\t%d\t%d"
                        .formatted(
                                name,
                                timing.bitrate(),
                                timing.dataBitrate(),
                                controller.latencyNs() / 1000,
                                controller.gapNs() / 1000,
                                controller.frames(),
                                canAbort ? 1 : 0)
                + streams.stream().map(spec -> "\n" + spec.line()).collect(Collectors.joining());
        this.node = requireNonNull(library.harness_new(description), "cantus_init has refused it");
    }

    void receive(CanFrame frame, int endUs) {
        library.harness_receive(node, frame.id(), frame.data(), frame.length(), endUs);
    }

    void sent(int mailbox, int endUs) {
        library.harness_sent(node, mailbox, endUs);
    }

    void unsent(int mailbox) {
        library.harness_unsent(node, mailbox);
    }

    void overrun() {
        library.harness_overrun(node);
    }

    int withdrawals(int nowUs) {
        return library.harness_withdrawals(node, nowUs);
    }

    /** Returns the mailbox for the frame that it has written, or -1. */
    int transmit(int nowUs, CanFrame frame) {
        int mailbox = library.harness_transmit(node, nowUs, bytes);
        if (mailbox >= 0) {
            frame.reset(ByteBuffer.wrap(bytes).getInt(), true, timing.fd(), bytes[4]);
            assertThat(frame.length()).as("a length that a frame can have").isEqualTo(bytes[4]);
            System.arraycopy(bytes, 5, frame.data(), 0, frame.length());
        }
        return mailbox;
    }

    int waitUs(int nowUs) {
        return library.harness_wait_us(node, nowUs);
    }

    Result publish(int stream, byte[] payload, int nowUs) {
        return Result.values()[
                library.harness_publish(
                        node, stream, Arrays.copyOf(payload, payload.length + 1), payload.length, nowUs)];
    }

    void setOpen(int stream, boolean open) {
        library.harness_set_open(node, stream, open ? 1 : 0);
    }

    List<Call> takeCalls() {
        List<Call> calls = new ArrayList<>();
        for (int length; (length = library.harness_next_event(node, bytes)) > 0; ) {
            calls.add(new Call(bytes[0], Kind.values()[bytes[1]], HexFormat.of().formatHex(bytes, 2, length)));
        }
        return calls;
    }

    State state(int stream) {
        return State.values()[library.harness_state(node, stream)];
    }

    int number() {
        return library.harness_number(node);
    }

    @SuppressWarnings("EnumOrdinal") // The order is that of the header.
    int losses(Loss loss) {
        return library.harness_losses(node, loss.ordinal());
    }

    @Override
    public void close() {
        library.harness_free(node);
    }
}
