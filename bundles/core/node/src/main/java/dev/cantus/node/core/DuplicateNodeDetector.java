package dev.cantus.node.core;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanTransport;
import dev.cantus.node.ams.KeepAliveSource;
import dev.cantus.node.cycle.NodeState;
import dev.cantus.node.spi.Loss;
import dev.cantus.node.spi.Node;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;

/**
 * Notices that another node sends under this one's number. It takes several sightings, well apart: a stray frame is
 * only one, and so are the frames that an earlier run of this node has left in a controller.
 */
final class DuplicateNodeDetector {
    private static final int SIGHTINGS = 3;

    /** Frames count as separate sightings if they are so long, and so many cycles, apart. */
    private static final long APART_NS = 250_000_000;

    private static final int APART_CYCLES = 4;

    private static final int REPLY_CYCLES = 32;
    private static final long RIVAL_MEMORY_NS = 2_000_000_000L;

    /** Sightings are forgotten after so long, and so many cycles, without a frame: several rounds of keep-alives. */
    private static final long MEMORY_NS = 10_000_000_000L;

    private static final int MEMORY_CYCLES = 512;

    private final NodeState node;
    private final HealthMonitor health;
    private final KeepAliveSource keepAlives;
    private int number = Node.NO_NUMBER;
    private int sightings;
    private long nextSightingNs;
    private long forgetNs;
    private long rivalUntilNs = Long.MIN_VALUE;
    private int echoesOwed;

    DuplicateNodeDetector(NodeState node, HealthMonitor health, KeepAliveSource keepAlives) {
        this.node = node;
        this.health = health;
        this.keepAlives = keepAlives;
    }

    /** Sees a frame that the port did not report as this node's own. */
    void onFrame(CanFrame frame, long endNs) {
        BusParameters bus = node.bus();
        if (bus == null || node.number() == Node.NO_NUMBER || Identifier.node(frame.id()) != node.number()) {
            return;
        }
        int priority = Identifier.priority(frame.id());
        if (endNs < rivalUntilNs
                || (node.plan() == null && (priority == Priority.TRIGGER || priority == Priority.MASTER))) {
            return; // A second master numbers the nodes of an epoch of its own.
        }
        if (echoesOwed > 0) {
            echoesOwed--;
            return;
        }
        work(endNs);
        long cycleNs = bus.cycleNs();
        if (priority == Priority.REQUEST) {
            // The other answers this in the same way, so two nodes that have nothing else to send notice each other
            // too.
            keepAlives.sendBy(node.cycle() + 1 + Math.max(APART_NS / cycleNs, REPLY_CYCLES));
        }
        number = node.number();
        forgetNs = endNs + Math.max(MEMORY_NS, MEMORY_CYCLES * cycleNs);
        if (sightings == 0 || (sightings < SIGHTINGS && endNs >= nextSightingNs)) {
            nextSightingNs = endNs + Math.max(APART_NS, APART_CYCLES * cycleNs);
            if (++sightings == SIGHTINGS) {
                health.onDuplicateFound();
            }
        }
        if (sightings == SIGHTINGS) {
            node.losses().add(Loss.NUMBER_SHARED, 1);
        }
    }

    /** The master on this node has a rival, which may have given this node's number to another. */
    void onRival(long endNs) {
        rivalUntilNs = endNs + RIVAL_MEMORY_NS;
    }

    /** A frame that the transport has given up may get through after all, and then looks like another node's. */
    void onDropped() {
        echoesOwed = Math.min(CanTransport.MIN_QUEUE_FRAMES, echoesOwed + 1);
    }

    void work(long nowNs) {
        if (sightings > 0 && (nowNs >= forgetNs || number != node.number())) {
            if (sightings == SIGHTINGS) {
                health.onDuplicateGone();
            }
            sightings = 0;
        }
    }
}
