package dev.cantus.master.runtime;

import dev.cantus.master.Master;
import dev.cantus.protocol.Roster;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes the master's decisions to the log. */
record LoggingObserver(String bus) implements Master.Observer {
    private static final Logger LOG = LoggerFactory.getLogger(Master.class);

    @Override
    public void joined(int node, String name) {
        LOG.info("{}: {} has joined as node {}", bus, name, node);
    }

    @Override
    public void admitted(Roster.Entry entry) {
        LOG.info(
                "{}: {} is admitted from node {}",
                bus,
                entry.asked().subject(),
                entry.stream().node());
    }

    @Override
    public void removed(Roster.Entry entry) {
        LOG.info(
                "{}: {} from node {} is removed",
                bus,
                entry.asked().subject(),
                entry.stream().node());
    }

    @Override
    public void refused(String subject, String reason) {
        LOG.warn("{}: {} is refused: {}", bus, subject, reason);
    }

    @Override
    public void policySetAside(String name, String why) {
        LOG.warn("{}: the policy {} is set aside, because {}; the fallback carries on", bus, name, why);
    }
}
