package dev.cantus.simulator.time;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.node.spi.Node;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.grants.FixedPlan;
import java.util.SplittableRandom;

/** The babbling idiot: offers a node's port frames without pause, under any identifier and of any size. */
final class Babbler {
    /** More than a controller holds, so that an unguarded one never runs dry. */
    private static final int FRAMES_PER_PASS = 16;

    /** Like a program stuck in a loop, it keeps a priority for a while. A mix would clog its own controller. */
    private static final long SAME_PRIORITY_NS = 100_000_000;

    /**
     * A master hands tags out from 0, so low ones are likely to be in use. Under a plan they stand for its first
     * streams.
     */
    private static final int LIKELY_TAGS = 32;

    private final Node node;
    private final BitTiming timing;
    private final SplittableRandom random;
    private final CanFrame frame = new CanFrame();
    private long nextPriorityNs;
    private int priority;
    private int offers;

    Babbler(Node node, SplittableRandom random) {
        this.node = node;
        this.timing = node.transport().timing();
        this.random = random;
    }

    /** Offers frames until the port is full, and returns when it will go on. */
    long work(CanPort port, long nowNs) {
        if (nowNs >= nextPriorityNs) {
            nextPriorityNs = nowNs + SAME_PRIORITY_NS;
            do {
                priority = random.nextInt(random.nextBoolean() ? Priority.SUPPORT_STALE + 1 : Priority.LAST + 1);
            } while (priority == Priority.TRIGGER || Priority.isControl(priority));
        }
        for (int i = 0; i < FRAMES_PER_PASS && port.offer(next(), Integer.MIN_VALUE | offers++, nowNs); i++) {}
        return nowNs + timing.worstCaseNs(true, timing.fd(), timing.maxBytes());
    }

    private CanFrame next() {
        int sender = random.nextBoolean() ? node.number() : random.nextInt(Identifier.NODES);
        int tag = random.nextInt(random.nextBoolean() ? LIKELY_TAGS : Identifier.TAGS);
        FixedPlan plan = node.facade().membership().plan();
        if (plan != null && tag < plan.roster().streams().size()) {
            tag = plan.roster().streams().get(tag).stream().tag();
        }
        frame.reset(Identifier.of(priority, sender, tag), true, timing.fd(), random.nextInt(timing.maxBytes() + 1));
        random.nextBytes(frame.data());
        return frame;
    }
}
