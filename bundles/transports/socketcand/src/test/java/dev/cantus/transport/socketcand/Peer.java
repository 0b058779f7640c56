package dev.cantus.transport.socketcand;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanListener;
import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/** A controller that writes down what it is told, and helpers for frames and text. */
final class Peer implements CanListener {
    final CanPort port;
    final List<String> events = new ArrayList<>();
    final List<Long> timesNs = new ArrayList<>();

    Peer(CanTransport bus) {
        port = bus.open(() -> {});
    }

    /** Reads {@code 123#01AB}, or {@code 123##101AB} for FD. */
    static CanFrame frame(String text) {
        String[] parts = text.split("##1|#", -1);
        byte[] data = HexFormat.of().parseHex(parts[1]);
        CanFrame frame = new CanFrame()
                .reset(Integer.parseInt(parts[0], 16), parts[0].length() == 8, text.contains("##"), data.length);
        System.arraycopy(data, 0, frame.data(), 0, data.length);
        return frame;
    }

    static ByteBuffer bytes(String text) {
        return ByteBuffer.wrap(text.getBytes(ISO_8859_1));
    }

    static String drain(CommandWriter out) throws IOException {
        var text = new ByteArrayOutputStream();
        out.writeTo(Channels.newChannel(text));
        return text.toString(ISO_8859_1);
    }

    List<String> poll(long nowNs) {
        port.poll(this, nowNs);
        return events;
    }

    @Override
    public void onFrame(CanFrame frame, long endNs) {
        events.add(frame.toString());
        timesNs.add(endNs);
    }

    @Override
    public void onRemoteFrame(CanFrame frame, long endNs) {
        onFrame(frame, endNs);
    }

    @Override
    public void onSent(CanFrame frame, int token, long endNs) {
        events.add("sent " + frame);
        timesNs.add(endNs);
    }

    @Override
    public void onDropped(int token) {
        events.add("dropped " + token);
    }

    @Override
    public void onOverrun(int frames) {
        events.add("overrun");
    }
}
