package dev.cantus.transport.socketcan;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanController;
import dev.cantus.can.CanFrame;
import dev.cantus.support.settings.Settings;
import dev.cantus.support.text.Units;
import java.time.Duration;
import java.util.Map;

/**
 * A configuration that has been checked.
 *
 * @param device the name of the network interface
 */
record SocketCanSettings(
        String bus, String device, BitTiming timing, boolean listenOnly, DeclaredController controller) {
    /** What the configuration says of the controller. What it leaves out is {@link #UNSET}. */
    record DeclaredController(long latencyNs, int frames, long gapNs) {
        static final int UNSET = -1;

        /** A gap that is declared alone holds for every frame. */
        CanController over(CanController ofDriver) {
            return new CanController(
                    latencyNs,
                    frames != UNSET ? frames : gapNs != UNSET ? 1 : ofDriver.frames(),
                    gapNs != UNSET ? gapNs : ofDriver.gapNs());
        }
    }

    /** Throws an IllegalArgumentException that names the key and the cause. */
    static SocketCanSettings read(Map<String, ?> properties) {
        Settings settings = new Settings(properties, SocketCanTransport.Config.class);
        String bus = settings.bus();
        return new SocketCanSettings(
                bus,
                settings.get("interface", name -> checkDevice(name.isEmpty() ? bus : name)),
                settings.timing(),
                settings.flag("listen-only"),
                new DeclaredController(
                        settings.get("controller-latency", SocketCanSettings::timeNs, 0L),
                        settings.text("controller-frames").isEmpty()
                                ? DeclaredController.UNSET
                                : settings.number("controller-frames", 1, CanController.MAX_FRAMES),
                        settings.get("frame-gap", SocketCanSettings::timeNs, (long) DeclaredController.UNSET)));
    }

    /** Returns for how long an echo is awaited: half a second, or on a slow bus the time of 200 frames. */
    Duration echoTimeout() {
        return Duration.ofNanos(Math.max(500_000_000, 200 * timing.worstCaseNs(true, false, CanFrame.CLASSIC_BYTES)));
    }

    private static long timeNs(String text) {
        Duration time = Units.parseTime(text);
        if (time.compareTo(Duration.ofNanos(CanController.MAX_TIME_NS)) > 0) {
            throw new IllegalArgumentException("'" + text + "' is more than 1 s");
        }
        return time.toNanos();
    }

    private static String checkDevice(String name) {
        if (!name.matches("\\w[\\w.-]{0,14}")) {
            throw new IllegalArgumentException(
                    "'" + name + "' is not a name of up to 15 letters, digits, dots and dashes");
        }
        return name;
    }
}
