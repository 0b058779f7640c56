package dev.cantus.transport.virtual;

/** CAN's fault confinement for one controller. */
final class ErrorCounters {
    private static final int PASSIVE = 128;
    private static final int BUS_OFF = 256;

    private int transmit;
    private int receive;

    void onAttempt(boolean own, boolean failed) {
        if (isBusOff()) {
            return;
        }
        if (own) {
            transmit = failed ? transmit + 8 : Math.max(0, transmit - 1);
        } else {
            // One good frame is enough to bring a passive receiver back.
            receive = failed ? Math.min(PASSIVE, receive + 1) : Math.max(0, receive - 1);
        }
    }

    void reset() {
        transmit = 0;
        receive = 0;
    }

    int transmit() {
        return transmit;
    }

    int receive() {
        return receive;
    }

    boolean isPassive() {
        return transmit >= PASSIVE || receive >= PASSIVE;
    }

    boolean isBusOff() {
        return transmit >= BUS_OFF;
    }
}
