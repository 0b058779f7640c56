package dev.cantus.transport.socketcan;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What {@code ip -details link show} says of an interface. A number that it does not give is {@link #NONE}: a virtual
 * interface has only an MTU.
 *
 * @param state the controller's, such as {@code error-active}, or empty
 * @param muted whether the controller is in its own listen-only mode
 * @param echoesEarly whether a frame comes back when it is queued, as from slcand, and not once it has been sent
 */
record DeviceDetails(
        int mtu,
        int bitrate,
        int dataBitrate,
        int restartMs,
        String state,
        int txErrors,
        int rxErrors,
        boolean muted,
        boolean echoesEarly) {
    static final int NONE = -1;
    static final DeviceDetails UNKNOWN = parse("");

    static DeviceDetails parse(String text) {
        return new DeviceDetails(
                number(text, "mtu"),
                number(text, "bitrate"),
                number(text, "dbitrate"),
                number(text, "restart-ms"),
                find(text, "\\bcan (?:<\\S*> )?state (\\S+)").toLowerCase(Locale.ROOT),
                number(text, "berr-counter tx"),
                number(text, "berr-counter tx \\d+ rx"),
                !find(text, "\\bcan <\\S*(LISTEN-ONLY)").isEmpty(),
                // Without IFF_ECHO the kernel makes the echo itself. A virtual interface has no wire to wait for.
                !find(text, "^\\d+: \\S+ <((?![^>]*ECHO)[^>]+)>").isEmpty()
                        && find(text, "(?m)^\\s+(vx?can)\\b").isEmpty());
    }

    private static int number(String text, String label) {
        String digits = find(text, "\\b" + label + " (\\d{1,9})\\b");
        return digits.isEmpty() ? NONE : Integer.parseInt(digits);
    }

    private static String find(String text, String regex) {
        Matcher matcher = Pattern.compile(regex).matcher(text);
        return matcher.find() ? matcher.group(1) : "";
    }
}
