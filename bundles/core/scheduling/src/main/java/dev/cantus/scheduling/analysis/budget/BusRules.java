package dev.cantus.scheduling.analysis.budget;

import dev.cantus.protocol.BusParameters;

/**
 * What is fixed for a bus.
 *
 * @param hardWindowLimitNs the user's limit on the hard window, or {@link #NO_LIMIT}
 * @param backups how many masters there are besides the leader
 * @param triggerPauseNs how long a master's controller may leave the wire idle between the pages of a trigger
 */
public record BusRules(
        BusParameters bus, long hardWindowLimitNs, DeviceTraffic devices, int backups, long triggerPauseNs) {
    public static final long NO_LIMIT = Long.MAX_VALUE;

    public BusRules(BusParameters bus, long hardWindowLimitNs) {
        this(bus, hardWindowLimitNs, DeviceTraffic.NONE, 0);
    }

    public BusRules(BusParameters bus, long hardWindowLimitNs, DeviceTraffic devices, int backups) {
        this(bus, hardWindowLimitNs, devices, backups, 0);
    }

    public BusRules limitedTo(long limitNs) {
        return new BusRules(bus, limitNs, devices, backups, triggerPauseNs);
    }

    public BusRules beside(DeviceTraffic others) {
        return new BusRules(bus, hardWindowLimitNs, others, backups, triggerPauseNs);
    }
}
