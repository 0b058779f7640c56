package dev.cantus.transport.socketcand;

/** What one client has lost, by cause. */
record ClientLossCounters(long unread, long unsent, long refused) {
    static final ClientLossCounters NONE = new ClientLossCounters(0, 0, 0);

    @Override
    public String toString() {
        return "%d frames not read in time, %d not taken by the bus, %d messages refused"
                .formatted(unread, unsent, refused);
    }
}
