package dev.cantus.transport.virtual;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanListener;
import dev.cantus.can.CanPort;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/** Keeps what one poll of a port reports. */
final class Recorder implements CanListener {
    final List<String> news = new ArrayList<>();
    final List<Long> endsNs = new ArrayList<>();

    static Recorder poll(CanPort port, long nowNs) {
        Recorder recorder = new Recorder();
        port.poll(recorder, nowNs);
        return recorder;
    }

    /** Reads a classic frame in candump notation. */
    static CanFrame frame(String text) {
        int hash = text.indexOf('#');
        byte[] data = HexFormat.of().parseHex(text.substring(hash + 1));
        CanFrame frame = new CanFrame().reset(Integer.parseInt(text, 0, hash, 16), hash > 3, false, data.length);
        System.arraycopy(data, 0, frame.data(), 0, data.length);
        return frame;
    }

    @Override
    public void onFrame(CanFrame frame, long endNs) {
        news.add(frame.toString());
        endsNs.add(endNs);
    }

    @Override
    public void onSent(CanFrame frame, int token, long endNs) {
        news.add("sent " + token + " " + frame);
        endsNs.add(endNs);
    }

    @Override
    public void onDropped(int token) {
        news.add("dropped " + token);
    }

    @Override
    public void onOverrun(int frames) {
        news.add("overrun " + frames);
    }
}
