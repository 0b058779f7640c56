package dev.cantus.devices;

import dev.cantus.network.j1939.J1939Id;
import dev.cantus.support.settings.Settings;
import java.util.HexFormat;
import java.util.OptionalInt;
import java.util.OptionalLong;

/**
 * What a configuration says of J1939.
 *
 * @param always whether every message of 29 bits is a parameter group, whatever the file says
 * @param address the one to send from, in place of those that the file gives
 */
record J1939Settings(boolean always, OptionalInt address, OptionalLong name) {
    static final J1939Settings NONE = new J1939Settings(false, OptionalInt.empty(), OptionalLong.empty());

    static J1939Settings read(Settings settings) {
        return new J1939Settings(
                settings.flag("j1939"),
                settings.get("j1939-address", text -> OptionalInt.of(J1939Id.address(text)), OptionalInt.empty()),
                settings.get("j1939-name", J1939Settings::name, OptionalLong.empty()));
    }

    private static OptionalLong name(String text) {
        if (!text.matches("(?i)(0x)?\\p{XDigit}{16}")) {
            throw new IllegalArgumentException("a NAME is 16 hex digits, not '" + text + "'");
        }
        return OptionalLong.of(HexFormat.fromHexDigitsToLong(text.substring(text.length() - 16)));
    }
}
