package dev.cantus.transport.socketcan;

import static dev.cantus.transport.socketcan.DeviceDetails.NONE;

import dev.cantus.can.BitTiming;
import dev.cantus.support.text.Units;
import java.util.ArrayList;
import java.util.List;

/**
 * Something wrong with an interface.
 *
 * @param text the cause, and the command that mends it
 * @param stopsSending whether no frame may be sent until then
 */
record InterfaceProblem(String text, boolean stopsSending) {

    /** Explains why a socket would not open, or has failed. */
    static InterfaceProblem of(SocketCanSettings settings, KernelException failure) {
        String device = settings.device();
        return switch (failure.errno()) {
            case KernelException.EAFNOSUPPORT, KernelException.EPROTONOSUPPORT ->
                stop("the kernel has no raw CAN sockets", "sudo modprobe can_raw");
            case KernelException.ENODEV, KernelException.ENXIO ->
                isVirtual(settings)
                        ? stop(
                                "there is no CAN interface " + device,
                                "sudo ip link add " + device + " type vcan && " + bringUp(settings))
                        : stop(
                                "there is no CAN interface " + device,
                                "plug the adapter in and run " + bringUp(settings)
                                        + " (ip link show type can lists the interfaces)");
            case KernelException.ENETDOWN -> stop(device + " is down", bringUp(settings));
            default -> stop(device + " has failed (" + failure.getMessage() + ")", reset(settings));
        };
    }

    /** Compares an interface that is up with its configuration. */
    static List<InterfaceProblem> of(SocketCanSettings settings, DeviceDetails details, String driver) {
        String device = settings.device();
        BitTiming timing = settings.timing();
        List<InterfaceProblem> problems = new ArrayList<>();
        if (details.equals(DeviceDetails.UNKNOWN)) {
            problems.add(warn("the settings of " + device + " cannot be checked", "install iproute2"));
        }
        if (timing.fd() && details.mtu() != NONE && details.mtu() < KernelFrames.FD_MTU) {
            problems.add(stop(
                    device + " has an MTU of " + details.mtu() + ", too small for CAN FD",
                    "remove data-bitrate, or run " + reset(settings)));
        }
        if (differs(details.bitrate(), timing.bitrate())) {
            problems.add(wrongRate(settings, "bitrate", details.bitrate(), timing.bitrate()));
        }
        if (timing.fd() && differs(details.dataBitrate(), timing.dataBitrate())) {
            problems.add(wrongRate(settings, "data-bitrate", details.dataBitrate(), timing.dataBitrate()));
        }
        if (details.muted() && !settings.listenOnly()) {
            problems.add(stop(
                    device + " is in listen-only mode",
                    "set listen-only = true, or run " + reset(settings) + " listen-only off"));
        }
        if (details.restartMs() == 0 && !details.muted() && KnownControllers.canRestart(driver)) {
            problems.add(warn(
                    device + " has restart-ms 0, so a bus-off would be for good", reset(settings) + " restart-ms 100"));
        }
        if (details.echoesEarly() && !settings.listenOnly()) {
            problems.add(warn(
                    device + " does not say when a frame has been sent, so no hard deadline holds through it",
                    "give this gateway only soft and bulk streams, or use another adapter"));
        }
        return problems;
    }

    /** Down and up works with every driver, and "type can restart" does not. */
    static InterfaceProblem busOff(SocketCanSettings settings, DeviceDetails details) {
        return details.restartMs() == 0
                ? stop(settings.device() + " is bus-off", reset(settings))
                : stop(
                        settings.device() + " is bus-off until it restarts",
                        "check the wiring, termination and bit rate");
    }

    /** A controller's clock gives some rates only nearly, and a driver with a fixed rate reports 0. */
    private static boolean differs(int actual, int configured) {
        return actual > 0 && Math.abs(actual - configured) > configured / 100;
    }

    /** Admission would count with the wrong frame times, so nothing is sent. */
    private static InterfaceProblem wrongRate(SocketCanSettings settings, String key, int actual, int configured) {
        return stop(
                "%s has a %s of %s, not %s"
                        .formatted(settings.device(), key, Units.bitrate(actual), Units.bitrate(configured)),
                "set " + key + " = " + actual + ", or run " + reset(settings));
    }

    private static String reset(SocketCanSettings settings) {
        return "sudo ip link set " + settings.device() + " down && " + bringUp(settings);
    }

    /** It sets no restart-ms, which some drivers refuse, and the link then stays down. */
    private static String bringUp(SocketCanSettings settings) {
        BitTiming timing = settings.timing();
        String command = "sudo ip link set " + settings.device();
        if (isVirtual(settings)) {
            return command + (timing.fd() ? " mtu " + KernelFrames.FD_MTU : "") + " up";
        }
        String fd = timing.fd() ? " dbitrate " + timing.dataBitrate() + " fd on" : "";
        return command + " up type can bitrate " + timing.bitrate() + fd;
    }

    /** Of an interface that is missing there is only the name to go by. */
    private static boolean isVirtual(SocketCanSettings settings) {
        return settings.device().matches("vx?can.*");
    }

    private static InterfaceProblem stop(String cause, String remedy) {
        return new InterfaceProblem(cause + "; to mend it: " + remedy, true);
    }

    private static InterfaceProblem warn(String cause, String remedy) {
        return new InterfaceProblem(cause + "; to mend it: " + remedy, false);
    }
}
