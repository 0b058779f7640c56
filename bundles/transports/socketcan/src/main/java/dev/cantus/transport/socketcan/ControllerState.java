package dev.cantus.transport.socketcan;

import java.nio.ByteBuffer;
import java.util.Map;

/** The state of a CAN controller, followed through the error frames of {@code linux/can/error.h}. */
final class ControllerState {
    private static final int LOST_ARBITRATION = 0x002;
    private static final int STATE_CHANGE = 0x004;
    private static final int BUS_OFF = 0x040;
    private static final int RESTARTED = 0x100;
    private static final int COUNTERS = 0x200;

    /** To lose arbitration is no error. */
    static final int ERROR_CLASSES = KernelFrames.ID_BITS & ~(LOST_ARBITRATION | COUNTERS);

    private static final int RX_OVERFLOW = 0x01;
    private static final int WARNING = 0x0C;
    private static final int PASSIVE = 0x30;
    private static final int ACTIVE = 0x40;

    private static final String ON = "error-active";
    private static final String OFF = "bus-off";

    private volatile String state = "";
    private int txErrors = DeviceDetails.NONE;
    private int rxErrors = DeviceDetails.NONE;
    private long errorFrames;
    private long busOffs;

    static boolean reportsOverflow(ByteBuffer error) {
        return (detail(error) & RX_OVERFLOW) != 0;
    }

    boolean isOff() {
        return state.equals(OFF);
    }

    synchronized void startFrom(DeviceDetails details) {
        state = details.state();
        txErrors = details.txErrors();
        rxErrors = details.rxErrors();
    }

    synchronized void onError(ByteBuffer error) {
        int classes = KernelFrames.id(error);
        int detail = detail(error);
        errorFrames++;
        int tx = KernelFrames.dataByte(error, 6);
        int rx = KernelFrames.dataByte(error, 7);
        // Before Linux 6.0 drivers gave the counters without saying so.
        if ((classes & (COUNTERS | RESTARTED)) != 0 || tx + rx > 0) {
            txErrors = tx;
            rxErrors = rx;
        }
        if ((classes & BUS_OFF) != 0) {
            busOffs += isOff() ? 0 : 1;
            state = OFF;
        } else if ((detail & PASSIVE) != 0) {
            state = "error-passive";
        } else if ((detail & WARNING) != 0) {
            state = "error-warning";
        } else if ((detail & ACTIVE) != 0 || (classes & RESTARTED) != 0) {
            state = ON;
        }
    }

    synchronized void onTraffic() {
        state = ON;
    }

    synchronized void describe(Map<String, String> status) {
        if (!state.isEmpty()) {
            status.put("controller", state);
        }
        if (txErrors != DeviceDetails.NONE) {
            status.put("error counters", "tx " + txErrors + ", rx " + rxErrors);
        }
        status.put("error frames", Long.toString(errorFrames));
        if (busOffs > 0) {
            status.put("bus-offs", Long.toString(busOffs));
        }
    }

    private static int detail(ByteBuffer error) {
        return (KernelFrames.id(error) & STATE_CHANGE) == 0 ? 0 : KernelFrames.dataByte(error, 1);
    }
}
