package dev.cantus.transport.socketcand;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import dev.cantus.support.text.Units;
import dev.cantus.support.transport.QueuedDriver;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.Consumer;

/**
 * The client's side of one connection. A ProtocolException ends it.
 *
 * <p>A server that is not Cantus's confirms nothing, so a frame counts as sent once it would have crossed an idle wire.
 * A late frame is not written, but one that TCP has already delivered cannot be recalled.
 */
final class ClientSession {
    static final long PING_EVERY_NS = 100_000_000;
    static final long SILENCE_NS = 2_000_000_000;

    private enum Phase {
        GREETING,
        OPENING,
        SWITCHING,
        /** The extension has been asked for, and then an echo, which any server answers. */
        ASKING,
        RUNNING
    }

    private final String channel;
    private final QueuedDriver driver;
    private final CommandWriter out;
    private final Consumer<String> onUp;
    private final CommandReader message = new CommandReader();
    private final CanFrame frame = new CanFrame();
    private final RemoteClock clock = new RemoteClock();
    private final QueuedDriver.Writer writer = this::write;
    private Phase phase = Phase.GREETING;
    private boolean confirms;
    private String lastError = "";
    private long nowNs;
    private long heardNs;
    private long nextPingNs = CanPort.NEVER;
    private boolean pingAnswered = true;

    /** Waits for the greeting. Once frames can flow, {@code onUp} is told how they will be confirmed. */
    ClientSession(String channel, QueuedDriver driver, CommandWriter out, Consumer<String> onUp, long nowNs) {
        this.channel = channel;
        this.driver = driver;
        this.out = out;
        this.onUp = onUp;
        this.heardNs = nowNs;
    }

    /** Consumes all of the input, and returns when it is next needed. */
    long work(ByteBuffer in, long timeNs) throws ProtocolException {
        nowNs = timeNs;
        long confirmNs = driver.confirmByEstimate(nowNs);
        while (message.read(in)) {
            try {
                hear(message.command());
            } catch (IllegalArgumentException e) {
                driver.count("unreadable");
            }
        }
        if (nowNs - heardNs >= SILENCE_NS) {
            throw new ProtocolException("the server does not answer");
        }
        if (!out.hasRoomFor(2 * CanTransport.MIN_QUEUE_FRAMES + 1)) {
            throw new ProtocolException("the server does not read");
        }
        // A plain server cannot drop stale frames, so none is sent to one that seems to have stalled.
        if (phase == Phase.RUNNING && (confirms || pingAnswered || nowNs < nextPingNs + QueuedDriver.STALE_NS)) {
            driver.drainTo(writer, nowNs);
            confirmNs = driver.confirmByEstimate(nowNs);
        }
        if (pingAnswered && nowNs >= nextPingNs) {
            out.say(confirms ? "time" : "echo");
            pingAnswered = false;
            nextPingNs = nowNs + PING_EVERY_NS;
        }
        return Math.min(Math.min(confirmNs, heardNs + SILENCE_NS), pingAnswered ? nextPingNs : CanPort.NEVER);
    }

    /** Returns why the server has closed the connection, as far as it said. */
    String farewell() {
        return "the server closed the connection" + (lastError.isEmpty() ? "" : " (" + lastError + ")");
    }

    private void hear(String command) throws ProtocolException {
        lastError = "";
        switch (command) {
            case "frame", "fdframe" -> driver.received(frame, readFrame(command));
            case "sent", "fdsent" -> driver.sent(frame, readFrame(command));
            case "hi" -> advance(Phase.GREETING, Phase.OPENING, "open " + channel);
            case "ok" -> {
                if (phase == Phase.OPENING) {
                    advance(Phase.OPENING, Phase.SWITCHING, "rawmode");
                } else {
                    advance(Phase.SWITCHING, Phase.ASKING, ServerSession.EXTENSION);
                    out.say("echo");
                }
            }
            case "cantus" -> {
                checkBus();
                driver.problems(List.of());
                confirms = true;
                out.say("time");
            }
            case "time" -> {
                clock.toLocal(message.timeNs(1), nowNs);
                answered();
            }
            case "echo" -> {
                if (!confirms) {
                    answered();
                }
            }
            case "error" -> hearError();
            case "rtr" -> driver.received(frame, clock.toLocal(message.heardRemote(frame), nowNs));
            case "rtrsent" -> driver.sent(frame, clock.toLocal(message.heardRemote(frame), nowNs));
            default -> throw new IllegalArgumentException("unknown message");
        }
    }

    private void advance(Phase from, Phase to, String request) {
        if (phase != from) {
            throw new IllegalArgumentException("out of turn");
        }
        phase = to;
        heardNs = nowNs;
        out.say(request);
    }

    private void answered() {
        heardNs = nowNs;
        pingAnswered = true;
        if (phase == Phase.ASKING) {
            phase = Phase.RUNNING;
            nextPingNs = nowNs;
            onUp.accept(confirms ? "confirmed by the server" : "confirmed by estimate");
        }
    }

    private void hearError() throws ProtocolException {
        lastError = message.toString();
        switch (phase) {
            case GREETING, OPENING, SWITCHING -> throw new ProtocolException("the server says: " + lastError);
            case ASKING -> {} // A plain server does not know the extension.
            case RUNNING -> driver.count("errors");
        }
    }

    private long readFrame(String command) {
        return clock.toLocal(message.heard(command.startsWith("fd"), frame), nowNs);
    }

    private void checkBus() throws ProtocolException {
        BitTiming timing = new BitTiming(message.decimal(2), message.decimal(3));
        if (!timing.equals(driver.transport().timing())) {
            throw new ProtocolException("the server's bus needs bitrate = " + Units.bitrate(timing.bitrate())
                    + (timing.fd()
                            ? " and data-bitrate = " + Units.bitrate(timing.dataBitrate())
                            : " and no data-bitrate"));
        }
        if (message.word(4).equals("listen") && !driver.transport().listenOnly()) {
            throw new ProtocolException("the server lets nobody send, so it needs listen-only = true");
        }
    }

    private long write(CanFrame queued, long staleNs) {
        if (!confirms && (queued.fd() || (queued.remote() && !queued.extended()))) {
            // socketcand has no fdsend, and takes an identifier with a flag for one of 29 bits. The frame ends as
            // unconfirmed.
            driver.problems(
                    List.of(
                            "this server cannot send FD frames, or remote frames of 11 bits; to mend it: remove data-bitrate, or serve the bus with Cantus"));
            return CanPort.NEVER;
        }
        if (confirms) {
            out.say("until", clock.toRemote(staleNs));
        }
        out.send(queued);
        return confirms ? CanPort.NEVER : nowNs;
    }
}
