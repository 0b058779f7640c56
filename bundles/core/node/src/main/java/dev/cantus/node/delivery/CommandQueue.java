package dev.cantus.node.delivery;

import org.jctools.queues.MpscChunkedArrayQueue;

/** Carries the work of other threads to the bus thread, without blocking. Each kind of work has its own quota. */
public final class CommandQueue {
    static final int MAX_ENDPOINTS = 40_000;
    private static final int MAX_EVENTS = 32_768;

    /** Room for every event and two commands for each endpoint, so that only other commands can be turned away. */
    private static final int MAX_COMMANDS = 1 << 17;

    private static final int COMMANDS_PER_PASS = 256;

    private final MpscChunkedArrayQueue<Runnable> commands = new MpscChunkedArrayQueue<>(256, MAX_COMMANDS);
    private final Quota eventQuota = new Quota(MAX_EVENTS);
    private final Quota otherQuota = new Quota(MAX_COMMANDS - MAX_EVENTS - 2 * MAX_ENDPOINTS);
    private final Runnable wakeUp;

    public CommandQueue(Runnable wakeUp) {
        this.wakeUp = wakeUp;
    }

    /** Runs something brief on the bus thread. */
    public void execute(Runnable command) {
        if (!otherQuota.take()) {
            throw new IllegalStateException("the bus thread is not taking commands");
        }
        enqueue(() -> {
            otherQuota.giveBack();
            command.run();
        });
    }

    /** Returns the quota of the events that wait to be sent on this node. */
    public Quota eventQuota() {
        return eventQuota;
    }

    /** Queues a command for which the caller has taken from the quota of events or of endpoints. */
    public void enqueue(Runnable command) {
        commands.add(command);
        wakeUp.run();
    }

    /** On the bus thread: runs a bounded number of commands, and returns whether more are waiting. */
    public boolean run() {
        for (int i = 0; i < COMMANDS_PER_PASS; i++) {
            // A plain poll would spin for a publisher that was preempted in its offer. That one's wake-up is yet to
            // come.
            Runnable command = commands.relaxedPoll();
            if (command == null) {
                return false;
            }
            command.run();
        }
        return true;
    }
}
