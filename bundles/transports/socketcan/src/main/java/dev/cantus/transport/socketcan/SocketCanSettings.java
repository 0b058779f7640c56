package dev.cantus.transport.socketcan;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.support.settings.Settings;
import java.time.Duration;
import java.util.Map;

/**
 * A configuration that has been checked.
 *
 * @param device the name of the network interface
 */
record SocketCanSettings(String bus, String device, BitTiming timing, boolean listenOnly) {
    /** Throws an IllegalArgumentException that names the key and the cause. */
    static SocketCanSettings read(Map<String, ?> properties) {
        Settings settings = new Settings(properties, SocketCanTransport.Config.class);
        String bus = settings.bus();
        return new SocketCanSettings(
                bus,
                settings.get("interface", name -> checkDevice(name.isEmpty() ? bus : name)),
                settings.timing(),
                settings.flag("listen-only"));
    }

    /** Returns for how long an echo is awaited: half a second, or on a slow bus the time of 200 frames. */
    Duration echoTimeout() {
        return Duration.ofNanos(Math.max(500_000_000, 200 * timing.worstCaseNs(true, false, CanFrame.CLASSIC_BYTES)));
    }

    private static String checkDevice(String name) {
        if (!name.matches("\\w[\\w.-]{0,14}")) {
            throw new IllegalArgumentException(
                    "'" + name + "' is not a name of up to 15 letters, digits, dots and dashes");
        }
        return name;
    }
}
