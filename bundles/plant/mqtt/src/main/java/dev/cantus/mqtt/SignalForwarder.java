package dev.cantus.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cantus.api.devices.DeviceMessage;
import dev.cantus.api.devices.Devices;
import dev.cantus.api.devices.SignalWriter;
import dev.cantus.api.devices.Signals;
import dev.cantus.support.json.Json;
import dev.cantus.support.json.JsonReader;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Carries devices' messages as {@code {"message": NAME, "signals": {NAME: VALUE}}}, as {@code cantus decode} prints them. */
final class SignalForwarder extends Forwarder {
    private static final Logger LOG = LoggerFactory.getLogger(SignalForwarder.class);

    SignalForwarder(Devices devices, BridgeSettings settings, Backlog backlog, BridgeCounters counts) {
        super(settings, backlog, counts);
        for (DeviceMessage message : known(devices, settings.upSignals())) {
            String topic = settings.topics().signals(message.name());
            keep(message.subscribe(
                    signals -> goUp(topic, json(signals), Map.of(), true, signals.age(), Optional.empty()),
                    this::onUpFault));
        }
        for (DeviceMessage message : known(devices, settings.downSignals())) {
            SignalWriter writer = keep(message.writer(this::onDownFault));
            onTopic(
                    settings.topics().signals(message.name()),
                    bridged -> writer.setAll(signalsIn(bridged)).send());
        }
    }

    private static List<DeviceMessage> known(Devices devices, List<String> names) {
        List<DeviceMessage> messages = new ArrayList<>();
        for (String name : names) {
            try {
                messages.add(devices.message(name));
            } catch (IllegalArgumentException e) {
                LOG.error("{} does not cross the bridge: {}", name, e.getMessage());
            }
        }
        return messages;
    }

    private static byte[] json(Signals signals) {
        Map<String, Double> values = new LinkedHashMap<>();
        signals.names().forEach(name -> values.put(name, signals.value(name)));
        return Json.compact(new Json().put("message", signals.message()).put("signals", values))
                .getBytes(UTF_8);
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
