package dev.cantus.transport.socketcand;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The server's side of one connection. It takes from its input only as fast as the client may send, so TCP holds a
 * hasty client back. A ProtocolException ends the session.
 */
final class ServerSession {
    /** The command by which a gateway asks for confirmations, with the version of that extension. */
    static final String EXTENSION = "cantus 1";

    static final long OPEN_WITHIN_NS = 30_000_000_000L;

    /** python-can must find the {@code ok} to {@code rawmode} alone in a read, so frames wait this long after it. */
    static final long HOLD_NS = 250_000_000;

    /** Whatever they say, a client's messages are read at one in so long, after a first burst. */
    static final long MESSAGE_NS = 40_000;

    static final int BURST = 128;

    private enum Mode {
        BCM,
        RAW,
        GATEWAY
    }

    private record Opened(String name, CanTransport bus, SessionPort controller) {}

    private final Map<String, CanTransport> buses;
    private final ClientPermissions permissions;
    private final CommandWriter out;
    private final Runnable wakeUp;
    private final long epochOffsetNs;
    private final long openByNs;
    private final CommandReader message = new CommandReader();
    private final CanFrame frame = new CanFrame();
    private final BroadcastManager bcm = new BroadcastManager();
    private @Nullable Opened opened;
    private Mode mode = Mode.BCM;
    private boolean knowsFd;
    private boolean inputWaits;
    private boolean jobsFirst;
    private long nextMessageNs = Long.MIN_VALUE;
    private long holdUntilNs = CanPort.NEVER;
    private long staleNs = CanPort.NEVER;
    private long refused;

    /** Greets the client. Timestamps are the time given here plus {@code epochOffsetNs}, so they never jump. */
    ServerSession(
            Map<String, CanTransport> buses,
            ClientPermissions permissions,
            CommandWriter out,
            Runnable wakeUp,
            long epochOffsetNs,
            long nowNs) {
        this.buses = buses;
        this.permissions = permissions;
        this.out = out;
        this.wakeUp = wakeUp;
        this.epochOffsetNs = epochOffsetNs;
        this.openByNs = nowNs + OPEN_WITHIN_NS;
        out.say("hi");
    }

    void work(ByteBuffer in, long nowNs) throws ProtocolException {
        if (opened == null && nowNs >= openByNs) {
            throw new ProtocolException("no bus was opened in time");
        }
        if (opened != null) {
            if (!opened.bus.equals(buses.get(opened.name))) {
                throw new ProtocolException("the bus has gone");
            }
            opened.controller.work(nowNs);
            report(opened.controller, nowNs);
        }
        // They take turns, or jobs that are always due would keep out the command that deletes them.
        if (jobsFirst) {
            runJob(nowNs);
        }
        while (canTake() && nowNs >= nextMessageNs && message.read(in)) {
            nextMessageNs = Math.max(nextMessageNs, nowNs - BURST * MESSAGE_NS) + MESSAGE_NS;
            jobsFirst = true;
            obey(nowNs);
        }
        runJob(nowNs);
        inputWaits = in.hasRemaining();
    }

    /** Returns when {@link #work} is next needed, unless bytes come or go first. */
    long dueNs() {
        long dueNs = opened == null ? openByNs : Math.min(opened.controller.dueNs(), holdUntilNs);
        return canTake() ? Math.min(dueNs, Math.min(bcm.dueNs(), inputWaits ? nextMessageNs : CanPort.NEVER)) : dueNs;
    }

    /** For a client that has left: ends its jobs, and returns whether all that it sent has crossed the wire. */
    boolean windDown() {
        bcm.clear();
        return !inputWaits && (opened == null || opened.controller.hasSentAll());
    }

    /** Returns what has been lost so far. */
    ClientLossCounters losses() {
        return opened == null
                ? new ClientLossCounters(0, 0, refused)
                : new ClientLossCounters(opened.controller.unread(), opened.controller.unsent(), refused);
    }

    void close() {
        if (opened != null) {
            opened.controller.close();
        }
    }

    private boolean canTake() {
        return opened == null || opened.controller.canTake();
    }

    private void runJob(long nowNs) {
        CanFrame due = canTake() ? bcm.takeDue(nowNs) : null;
        if (due != null && opened != null) {
            opened.controller.take(due, nowNs);
            jobsFirst = false;
        }
    }

    private void report(SessionPort controller, long nowNs) throws ProtocolException {
        boolean gateway = mode == Mode.GATEWAY;
        if (gateway && controller.unread() + controller.unsent() > 0) {
            // A node must learn of each loss, and a broken connection tells it of all at once.
            throw new ProtocolException("frames were lost");
        }
        if (holdUntilNs != CanPort.NEVER && nowNs < holdUntilNs) {
            return;
        }
        holdUntilNs = CanPort.NEVER;
        // The last of the room is kept for answers.
        for (SessionPort.Heard heard; out.hasRoomFor(2) && (heard = controller.next()) != null; ) {
            if (heard.frame.remote()) {
                if (gateway || (mode == Mode.RAW && !heard.own)) {
                    out.heardRemote(heard.own ? "rtrsent" : "rtr", heard.frame, heard.endNs + epochOffsetNs);
                }
            } else if (mode == Mode.BCM ? bcm.passes(heard.frame, heard.endNs) : gateway || !heard.own) {
                out.heard(
                        gateway && heard.own ? "sent" : "frame",
                        knowsFd && heard.frame.fd(),
                        heard.frame,
                        heard.endNs + epochOffsetNs,
                        mode == Mode.BCM);
            }
        }
    }

    private void obey(long nowNs) throws ProtocolException {
        holdUntilNs = CanPort.NEVER;
        try {
            String command = message.command();
            if (command.equals("echo")) {
                out.say("echo");
            } else if (opened == null) {
                open(command);
            } else if (mode == Mode.GATEWAY) {
                obeyGateway(command, opened, nowNs);
            } else {
                obeyTool(command, opened, nowNs);
            }
        } catch (IllegalArgumentException e) {
            if (mode == Mode.GATEWAY) {
                throw new ProtocolException(e.getMessage());
            }
            refused++;
            if (mode == Mode.RAW) {
                out.errorFrame(nowNs + epochOffsetNs, String.valueOf(e.getMessage()));
            } else {
                out.say("error " + e.getMessage());
            }
        }
    }

    private void open(String command) throws ProtocolException {
        if (!command.equals("open")) {
            throw new IllegalArgumentException("open a bus first");
        }
        String name = message.word(1);
        CanTransport bus = buses.get(name);
        if (bus == null) {
            throw new ProtocolException("could not open bus");
        }
        opened = new Opened(name, bus, new SessionPort(bus, permissions.sharePercent(), wakeUp));
        out.say("ok");
    }

    private void obeyTool(String command, Opened open, long nowNs) throws ProtocolException {
        switch (command) {
            case "send", "fdsend" -> send(command, open, nowNs);
            case "rawmode" -> {
                enter(Mode.RAW, "ok");
                holdUntilNs = nowNs + HOLD_NS;
            }
            case "bcmmode" -> enter(Mode.BCM, "ok");
            case "cantus" -> admitGateway(open);
            default -> obeyInBcmMode(mode == Mode.BCM ? command : "", open.bus, nowNs);
        }
    }

    private void obeyInBcmMode(String command, CanTransport bus, long nowNs) {
        switch (command) {
            case "add" -> bcm.add(sendable(3, 4, false, bus), message.intervalNs(1), nowNs);
            case "update" -> bcm.update(sendable(1, 2, false, bus));
            case "delete" -> bcm.delete(key(1));
            case "subscribe" -> bcm.subscribe(key(3), message.intervalNs(1));
            case "unsubscribe" -> bcm.unsubscribe(key(1));
            case "filter" -> {
                message.toSend(3, 4, false, frame);
                bcm.filter(frame, message.intervalNs(1));
            }
            default -> throw new IllegalArgumentException("unknown command");
        }
    }

    private void obeyGateway(String command, Opened open, long nowNs) throws ProtocolException {
        switch (command) {
            case "send", "fdsend" -> {
                if (nowNs > staleNs) {
                    throw new ProtocolException("a frame came too late to be sent");
                }
                send(command, open, nowNs);
            }
            case "until" -> staleNs = message.timeNs(1) - epochOffsetNs;
            case "time" -> out.say("time", nowNs + epochOffsetNs);
            default -> throw new IllegalArgumentException("unknown command");
        }
    }

    private void admitGateway(Opened open) throws ProtocolException {
        if (!message.toString().equals(EXTENSION)) {
            throw new IllegalArgumentException("unknown command");
        }
        if (!permissions.gateways()) {
            throw new ProtocolException("this server takes no gateways");
        }
        open.controller.unleash();
        knowsFd = true;
        enter(
                Mode.GATEWAY,
                EXTENSION + " " + open.bus.timing().bitrate() + " "
                        + open.bus.timing().dataBitrate() + (listensOnly(open.bus) ? " listen" : " send"));
    }

    private void enter(Mode next, String answer) {
        bcm.clear();
        mode = next;
        out.say(answer);
    }

    private void send(String command, Opened open, long nowNs) {
        boolean fd = command.equals("fdsend");
        open.controller.take(sendable(1, fd ? 3 : 2, fd, open.bus), nowNs);
        knowsFd |= fd;
    }

    private CanFrame sendable(int idIndex, int lengthIndex, boolean fd, CanTransport bus) {
        if (listensOnly(bus)) {
            throw new IllegalArgumentException("listening only");
        }
        message.toSend(idIndex, lengthIndex, fd, frame);
        if (frame.fd() && !bus.timing().fd()) {
            throw new IllegalArgumentException("this bus is not CAN FD");
        }
        return frame;
    }

    private boolean listensOnly(CanTransport bus) {
        return permissions.listenOnly() || bus.listenOnly();
    }

    private int key(int index) {
        return BroadcastManager.key(message.id(index), message.extended(index));
    }
}
