package dev.cantus.node.core;

import dev.cantus.can.CanFrame;
import dev.cantus.can.CanTransport;
import dev.cantus.node.cycle.NodeState;
import dev.cantus.node.spi.Loss;
import dev.cantus.node.spi.Node;
import dev.cantus.protocol.BusParameters;
import dev.cantus.protocol.Identifier;

/**
 * Notices that another node sends under this one's number. It takes several sightings, well apart: a stray frame is
 * only one, and so are the frames that an earlier run of this node has left in a controller.
 */
final class DuplicateNodeDetector {
    private static final int SIGHTINGS = 3;

    /** Frames count as separate sightings if they are so long, and so many cycles, apart. */
    private static final long APART_NS = 250_000_000;

    private static final int APART_CYCLES = 4;

    /** Sightings are forgotten after so long, and so many cycles, without a frame: several rounds of keep-alives. */
    private static final long MEMORY_NS = 10_000_000_000L;

    private static final int MEMORY_CYCLES = 512;

    private final NodeState node;
    private final HealthMonitor health;
    private int number = Node.NO_NUMBER;
    private int sightings;
    private long nextSightingNs;
    private long forgetNs;
    private int echoesOwed;

    DuplicateNodeDetector(NodeState node, HealthMonitor health) {
        this.node = node;
        this.health = health;
    }

    /** Sees a frame that the port did not report as this node's own. */
    void onFrame(CanFrame frame, long endNs) {
        BusParameters bus = node.bus();
        if (bus == null || node.number() == Node.NO_NUMBER || Identifier.node(frame.id()) != node.number()) {
            return;
        }
        if (echoesOwed > 0) {
            echoesOwed--;
            return;
        }
        work(endNs);
        long cycleNs = bus.cycleNs();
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
