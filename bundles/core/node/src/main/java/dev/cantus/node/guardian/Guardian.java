package dev.cantus.node.guardian;

import static java.util.Objects.requireNonNull;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFilter;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanListener;
import dev.cantus.can.CanPort;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.Roster;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A port that lets through only what the master, or the network's plan, allows its node. A frame that it blocks is taken, and reported as
 * dropped by the next poll. A node that offends repeatedly is isolated: none of its data frames passes.
 *
 * <p>It shares the node's thread, memory and oscillator, so while that thread stalls nobody withdraws a pending frame.
 * Nor does it stop greed within the rules: a node may fill the control budget even while it is isolated, or offer a
 * hard frame so late that it delays the next trigger by that frame.
 */
public final class Guardian implements CanPort {
    /** No stream has this tag, so it names the slots of the frames that give the time on a bus with no master. */
    public static final int REFERENCE = Identifier.TAGS;

    /** With so many blocked frames yet to be reported, the port is full. */
    private static final int MAX_BLOCKED = 64;

    private static final int NOT_LEADING = -1;

    private final CanPort port;
    private final Consumer<Violation> onBlock;
    private final GrantTable grants;
    private final PendingFrames held = new PendingFrames();
    private final MasterRules rules;
    private final Isolation isolation = new Isolation();
    private final FrameObserver observer = new FrameObserver();
    private final LongSupplier time;
    private TransmitRules current;
    private int[] blockedTokens = new int[MAX_BLOCKED];
    private int blocked;
    private boolean portWasFull;
    private int leadingAs = NOT_LEADING;

    /**
     * Guards a port.
     *
     * @param name the node's name, by which the master gives it a number
     * @param time the clock that the port is given its times from
     * @param onBlock hears of each frame that is blocked, and must not call the port
     */
    public Guardian(CanPort port, String name, BitTiming timing, LongSupplier time, Consumer<Violation> onBlock) {
        this.port = port;
        this.onBlock = onBlock;
        this.grants = new GrantTable(name, timing);
        this.rules = new MasterRules(grants, held, time);
        this.time = time;
        this.current = rules;
    }

    /** Takes the node's number and streams from a roster, in the epoch of that roster. */
    public void commission(Roster roster) {
        grants.commission(roster);
    }

    /** Holds the node to a fixed plan, in which it has this number. */
    public void heedPlan(BusParameters bus, Roster roster, int number, boolean sporadicInSlots) {
        current = new PlanRules(bus, roster, number, sporadicInSlots, held, time);
    }

    /** Holds the node to what a master grants, as at first. */
    public void heedMaster() {
        current = rules;
    }

    /** Under a plan: lets one frame with this tag pass. */
    public void openSlot(int tag) {
        if (current instanceof PlanRules slots) {
            slots.openSlot(tag);
        }
    }

    /** Under a plan: lets soft and bulk frames that cannot be aborted pass until this time, so many at once. */
    public void openUntil(long closeNs, int frames) {
        if (current instanceof PlanRules slots) {
            slots.openUntil(closeNs, frames);
        }
    }

    /** Says whether the node hosts a master, leading or not. Only then do triggers, control words and notices pass. */
    public void setHostsMaster(boolean hosts) {
        rules.setHostsMaster(hosts);
    }

    /** For the master on this node, which sends before it can have heard a beacon: this cycle starts at this time. */
    public void lead(BusParameters bus, int epoch, long cycle, long startNs, int number) {
        grants.lead(bus, epoch, cycle, startNs, number);
        leadingAs = number;
    }

    /** The master on this node leads no more. */
    public void stopLeading() {
        leadingAs = NOT_LEADING;
    }

    /**
     * Returns whether a frame that another node has sent is a rival's, while the master on this node leads. The two
     * masters settle which of them gives way, and until then this node follows its own.
     */
    public boolean isFromRival(CanFrame frame) {
        int priority = Identifier.priority(frame.id());
        return leadingAs != NOT_LEADING
                && frame.extended()
                && (priority == Priority.MASTER
                        || (priority == Priority.TRIGGER && Identifier.node(frame.id()) == leadingAs));
    }

    /** Returns the violation for which the node is isolated, or null if it is not. */
    public @Nullable Violation isolatedFor() {
        return isolation.cause();
    }

    /** Ends an isolation before its time. */
    public void readmit() {
        isolation.end();
    }

    /**
     * Ends a pass of the node: withdraws what the node should have withdrawn, and returns when it must next look.
     *
     * @param settled whether the node has offered all that it has to offer
     */
    public long work(long nowNs, boolean settled) {
        isolation.endIfQuiet(nowNs);

        if (settled && !portWasFull) {
            current.onSettled(nowNs);
        }
        return withdrawOverstayers(nowNs);
    }

    @Override
    public boolean offer(CanFrame frame, int token, long nowNs) {

        current.advanceTo(nowNs);
        int priority = Identifier.priority(frame.id());
        Violation violation = current.judge(frame, nowNs);
        if (violation != null || isShutOut(priority)) {
            count(violation, nowNs);
            boolean taken = blocked < MAX_BLOCKED;
            if (taken) {
                dropLater(token);
            }
            return taken;
        }
        if (!port.offer(frame, token, nowNs)) {
            portWasFull = true;
            return false;
        }
        current.admit(frame, token);
        return true;
    }

    @Override
    public boolean abort(int token, long nowNs) {
        if (!port.abort(token, nowNs)) {
            return false;
        }
        refund(token);
        return true;
    }

    @Override
    public void accept(List<CanFilter> filters) {
        port.accept(filters);
    }

    @Override
    public void poll(CanListener listener, long nowNs) {
        observer.node = listener;
        port.poll(observer, nowNs);
        current.advanceTo(nowNs);
        portWasFull = false;
        for (int i = 0; i < blocked; i++) {
            listener.onDropped(blockedTokens[i]);
        }
        blocked = 0;
    }

    /** A blocked frame asks for no poll of its own, or a node that kept offering it would never sleep. */
    @Override
    public long nextEventNs() {
        return port.nextEventNs();
    }

    @Override
    public void close() {
        port.close();
    }

    /** A frame that has not crossed the bus may be offered again. */
    private void refund(int token) {
        PendingFrames.Held frame = held.remove(token);
        if (frame != null && frame.grant != null) {
            frame.grant.refund(frame.priority, frame.cycle);
        }
    }

    private boolean isShutOut(int priority) {
        return isolation.cause() != null && Priority.isData(priority);
    }

    private long withdrawOverstayers(long nowNs) {
        long dueNs = NEVER;
        for (int i = held.size() - 1; i >= 0; i--) {
            PendingFrames.Held frame = held.get(i);
            if (!MasterRules.isAsynchronous(frame.priority)) {
                continue;
            }
            Violation violation = current.judgeStay(frame.priority, frame.length, nowNs);
            int token = frame.token;
            if (violation == null && !isShutOut(frame.priority)) {
                dueNs = Math.min(dueNs, current.cutoffNs(frame.length));
            } else if (abort(token, nowNs)) {
                count(violation, nowNs);
                dropLater(token);
            }
        }
        return dueNs;
    }

    private void dropLater(int token) {
        if (blocked == blockedTokens.length) {
            blockedTokens = Arrays.copyOf(blockedTokens, 2 * blocked);
        }
        blockedTokens[blocked++] = token;
    }

    /** A frame that is blocked only because the node is isolated does not prolong that. */
    private void count(@Nullable Violation violation, long nowNs) {
        if (violation != null) {
            isolation.strike(violation, nowNs);
        }
        onBlock.accept(violation != null ? violation : Violation.ISOLATED);
    }

    /** Reads each frame before the node does, so that the node never acts on news that the guardian lacks. */
    private final class FrameObserver implements CanListener {
        private @Nullable CanListener node;

        @Override
        public void onFrame(CanFrame frame, long endNs) {
            if (!isFromRival(frame)) {
                current.onFrame(frame, endNs);
            }
            requireNonNull(node).onFrame(frame, endNs);
        }

        @Override
        public void onSent(CanFrame frame, int token, long endNs) {
            held.remove(token);
            current.onFrame(frame, endNs);
            requireNonNull(node).onSent(frame, token, endNs);
        }

        @Override
        public void onDropped(int token) {
            refund(token);
            requireNonNull(node).onDropped(token);
        }

        @Override
        public void onOverrun(int frames) {
            requireNonNull(node).onOverrun(frames);
        }
    }
}
