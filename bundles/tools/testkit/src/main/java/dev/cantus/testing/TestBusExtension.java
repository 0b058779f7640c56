package dev.cantus.testing;

import dev.cantus.network.BusSettings;
import dev.cantus.network.file.NetworkReader;
import dev.cantus.network.text.BadInputException;
import dev.cantus.protocol.BusParameters;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolutionException;
import org.junit.jupiter.api.extension.ParameterResolver;

/** Gives each test one bus of its own. That has no threads, so there is nothing to close. */
final class TestBusExtension implements ParameterResolver {

    @Override
    public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
        return parameter.getParameter().getType() == TestBus.class;
    }

    @Override
    public Object resolveParameter(ParameterContext parameter, ExtensionContext context) {
        return context.getStore(ExtensionContext.Namespace.create(TestBus.class))
                .getOrComputeIfAbsent(
                        TestBus.class,
                        unused -> start(context.getRequiredTestMethod().getAnnotation(BusTest.class)));
    }

    private static TestBus start(BusTest test) {
        Map<String, String> keys = new HashMap<>(
                Map.of("bitrate", test.bitrate(), "cycle", test.cycle(), "host-latency", test.hostLatency()));
        if (!test.dataBitrate().isEmpty()) {
            keys.put("data-bitrate", test.dataBitrate());
        }
        try {
            BusSettings bus = NetworkReader.busSettings(keys);
            if (bus.cycle() == null) {
                throw new IllegalArgumentException("the cycle must be a time, such as 10ms");
            }
            return new TestBus(
                    new BusParameters(
                            bus.bitTiming(),
                            false,
                            bus.cycle().toNanos(),
                            bus.hostLatency().toNanos(),
                            0),
                    test.seed());
        } catch (BadInputException | IllegalArgumentException e) {
            throw new ParameterResolutionException(
                    "@BusTest: " + String.valueOf(e.getMessage()).replaceFirst("^--", ""), e);
        }
    }
}
