package dev.cantus.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cantus.api.devices.DeviceMessage;
import dev.cantus.api.devices.Devices;
import dev.cantus.api.devices.SignalWriter;
import dev.cantus.api.devices.Signals;
import dev.cantus.mqtt.broker.BridgedEvent;
import dev.cantus.support.json.Json;
import dev.cantus.support.json.JsonReader;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Carries devices' messages as {@code {"message": NAME, "signals": {NAME: VALUE}}}, as {@code cantus decode} prints them. */
final class SignalForwarder extends Forwarder {
    private static final Logger LOG = LoggerFactory.getLogger(SignalForwarder.class);

    private static final Pattern ONE_SOURCE = Pattern.compile("(.+)@(?:(\\d{1,3})|0[xX](\\p{XDigit}{1,2}))");

    private final List<String> unknown = new ArrayList<>();

    SignalForwarder(Devices devices, BridgeSettings settings, Backlog backlog, BridgeCounters counts) {
        super(settings, backlog, counts);
        known(devices, settings.upSignals()).forEach((name, message) -> {
            String topic = settings.topics().signals(name);
            keep(message.subscribe(
                    signals -> goUp(topic, json(message, signals), Map.of(), true, signals.age(), Optional.empty()),
                    this::onUpFault));
        });
        known(devices, settings.downSignals()).forEach((name, message) -> {
            SignalWriter writer = keep(message.writer(this::onDownFault));
            onTopic(
                    settings.topics().signals(name),
                    bridged -> writer.setAll(signalsIn(bridged)).send());
        });
    }

    /** Returns why each name that is left out matches no message. */
    List<String> unknown() {
        return unknown;
    }

    private Map<String, DeviceMessage> known(Devices devices, List<String> names) {
        Map<String, DeviceMessage> messages = new LinkedHashMap<>();
        for (String name : names) {
            try {
                Matcher chosen = ONE_SOURCE.matcher(name);
                messages.put(
                        name,
                        chosen.matches()
                                ? devices.message(chosen.group(1)).from(source(chosen))
                                : devices.message(name));
            } catch (IllegalArgumentException | IllegalStateException e) {
                LOG.error("{} does not cross the bridge: {}", name, e.getMessage());
                unknown.add(name + ": " + e.getMessage());
            }
        }
        return messages;
    }

    private static int source(Matcher chosen) {
        return chosen.group(2) != null ? Integer.parseInt(chosen.group(2)) : Integer.parseInt(chosen.group(3), 16);
    }

    private static byte[] json(DeviceMessage message, Signals signals) {
        Json values = new Json();
        Json marks = new Json();
        for (String name : signals.names()) {
            Signals.Quality quality = signals.quality(name);
            boolean measured = quality == Signals.Quality.VALID || quality == Signals.Quality.OUT_OF_RANGE;
            values.put(name, measured ? number(signals.exactValue(name)) : null);
            if (quality != Signals.Quality.VALID) {
                marks.put(name, quality.name().toLowerCase(Locale.ROOT).replace('_', ' '));
            }
        }
        Json json = new Json().put("message", signals.message()).put("signals", values);
        signals.source()
                .ifPresent(source -> json.put("pgn", message.pgn().orElseThrow())
                        .put("source", source)
                        .put("destination", signals.destination().orElseThrow())
                        .put("invalid", marks));
        return Json.compact(json).getBytes(UTF_8);
    }

    /** A number is written as a double for as long as that loses no digit of an integer. */
    private static Number number(Number exact) {
        return Math.abs(exact.doubleValue()) < 0x1p53 ? Double.valueOf(exact.doubleValue()) : exact;
    }

    private static Map<String, Object> signalsIn(BridgedEvent bridged) {
        if (!(JsonReader.object(bridged.payload).get("signals") instanceof Map<?, ?> signals) || signals.isEmpty()) {
            throw new IllegalArgumentException("expected {\"signals\": {NAME: VALUE}}");
        }
        Map<String, Object> values = new LinkedHashMap<>();
        signals.forEach((name, value) -> values.put(String.valueOf(name), value));
        return values;
    }
}
