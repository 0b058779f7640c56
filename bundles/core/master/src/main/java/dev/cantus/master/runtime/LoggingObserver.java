package dev.cantus.master.runtime;

import dev.cantus.master.Master;
import dev.cantus.master.tables.MasterObserver;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Request;
import dev.cantus.protocol.Roster;
import java.util.Locale;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes the master's decisions to the log. */
abstract class LoggingObserver implements MasterObserver {
    private static final Logger LOG = LoggerFactory.getLogger(Master.class);

    /** A node in a loop gets so many lines, and then one a second. */
    private static final long BURST_LINES = 1000;

    private static final long LINE_NS = 1_000_000_000L;

    private final String bus;
    private long spentUntilNs = System.nanoTime();
    private long leftOut;

    LoggingObserver(String bus) {
        this.bus = bus;
    }

    @Override
    public void joined(int node, String name) {
        if (!mayLog()) {
            return;
        }
        LOG.info("{}: {} has joined as node {}", bus, name, node);
    }

    @Override
    public void admitted(Roster.Entry entry) {
        if (!mayLog()) {
            return;
        }
        LOG.info(
                "{}: {} from node {} is {}",
                bus,
                entry.asked().subject(),
                entry.stream().node(),
                entry.changed() ? "changed by an operator" : "admitted");
    }

    @Override
    public void removed(Roster.Entry entry, Notice.Gone.Why why) {
        if (!mayLog()) {
            return;
        }
        LOG.info(
                "{}: {} from node {} is {}",
                bus,
                entry.asked().subject(),
                entry.stream().node(),
                why.name().toLowerCase(Locale.ROOT));
    }

    @Override
    public void refused(Request request, String reason) {
        if (!mayLog()) {
            return;
        }
        LOG.warn("{}: {} is refused: {}", bus, describe(request), reason);
    }

    @Override
    public void silent(Roster.Entry entry) {
        LOG.warn(
                "{}: {} from node {} has gone silent",
                bus,
                entry.asked().subject(),
                entry.stream().node());
    }

    @Override
    public void tookOver(boolean afresh) {
        if (afresh) {
            LOG.info("{}: no other master leads, so this one starts the bus", bus);
        } else {
            LOG.warn("{}: the leader's trigger did not come in time, and this master has taken over", bus);
        }
    }

    @Override
    public void steppedDown(String why) {
        LOG.warn("{}: this master has stepped down, because {}", bus, why);
    }

    @Override
    public void warn(String problem) {
        LOG.warn("{}: {}", bus, problem);
    }

    @Override
    public void restored(String what) {
        LOG.warn("{}: the leader lacked {}, which is now in force again", bus, what);
    }

    @Override
    public void rankShared() {
        LOG.error("{}: another master has the rank of this one; give each its own", bus);
    }

    @Override
    public void inStep() {
        LOG.info("{}: this master is a backup in step with the leader", bus);
    }

    @Override
    public void outOfStep(String why) {
        LOG.warn("{}: this backup asks for the leader's state, because {}", bus, why);
    }

    private boolean mayLog() {
        long nowNs = System.nanoTime();
        if (spentUntilNs - nowNs > BURST_LINES * LINE_NS) {
            leftOut++;
            return false;
        }
        spentUntilNs = Math.max(spentUntilNs, nowNs) + (leftOut > 0 ? 2 : 1) * LINE_NS;
        if (leftOut > 0) {
            LOG.warn("{}: {} lines about requests are left out, since they come so fast", bus, leftOut);
            leftOut = 0;
        }
        return true;
    }

    private static String describe(Request request) {
        if (request instanceof Request.Announce announce) {
            return announce.announcement().subject();
        }
        if (request instanceof Request.Change change) {
            return "a change of " + change.target().subject();
        }
        return request instanceof Request.Remove remove
                ? "the removal of " + remove.target().subject()
                : "a request";
    }
}
