package dev.cantus.cli.gateway;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** The launcher's own settings, {@code etc/gateway.conf}. */
record GatewayConf(List<String> features) {
    static final String NAME = "gateway.conf";

    private static final Set<String> KEYS = Set.of("format", "features");
    private static final Pattern SEPARATOR = Pattern.compile("[,\\s]+");

    /** Reads the file, given the names of the features that exist. */
    static GatewayConf read(Path path, List<String> knownFeatures) throws IOException {
        SettingsFile file = SettingsFile.read(path);
        if (!file.value("format").orElse("").equals("1")) {
            throw file.problemWith("format", "this version of Cantus needs 'format = 1'");
        }
        for (String key : file.values().keySet()) {
            if (!KEYS.contains(key)) {
                throw file.problemWith(key, "unknown key '" + key + "'; the keys are format and features");
            }
        }
        List<String> features = SEPARATOR
                .splitAsStream(file.value("features").orElse(""))
                .filter(name -> !name.isEmpty())
                .toList();
        for (String feature : features) {
            if (!knownFeatures.contains(feature)) {
                throw file.problemWith(
                        "features", "unknown feature '" + feature + "'; there are " + String.join(", ", knownFeatures));
            }
        }
        if (!features.contains("core")) {
            throw file.problemWith("features", "the features must include core");
        }
        return new GatewayConf(features);
    }
}
