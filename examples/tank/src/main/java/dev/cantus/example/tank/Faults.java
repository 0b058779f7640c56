package dev.cantus.example.tank;

import dev.cantus.api.Fault;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs faults. A busy host loses a sample now and then, which the next one replaces and {@code ctl status} counts. */
final class Faults {
    private static final Logger LOG = LoggerFactory.getLogger(Faults.class);

    private Faults() {}

    static void log(Fault fault) {
        if (fault instanceof Fault.Refused || fault instanceof Fault.HandlerFailed) {
            LOG.warn("{}", fault);
        } else {
            LOG.debug("{}", fault);
        }
    }
}
