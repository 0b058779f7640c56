package dev.cantus.cli.home;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Which features a home's {@code etc/gateway.conf} switches on. */
public record Features(Home home, Installation installation) {
    /** Returns each feature, and whether it is on. */
    public Map<String, Boolean> list() {
        try {
            List<String> on = read();
            Map<String, Boolean> all = new TreeMap<>();
            installation.features().forEach(name -> all.put(name, on.contains(name)));
            return all;
        } catch (IOException e) {
            throw new GatewayException("cannot read the features of " + home, e);
        }
    }

    /** Switches features on or off, and returns how they all stand. The file's other lines stay. */
    public Map<String, Boolean> set(List<String> names, boolean on) {
        try {
            List<String> wanted =
                    names.stream().map(name -> name.toLowerCase(Locale.ROOT)).toList();
            for (String name : wanted) {
                if (!installation.features().contains(name)) {
                    throw new GatewayException("there is no feature '" + name + "'; there are "
                            + String.join(", ", installation.features()));
                }
            }
            if (!on && wanted.contains("core")) {
                throw new GatewayException("the feature core cannot be switched off");
            }
            Set<String> features = new LinkedHashSet<>(read());
            if (on ? features.addAll(wanted) : features.removeAll(wanted)) {
                home.furnish(installation);
                // In place, so that the file keeps its owner.
                Files.write(
                        home.etc().resolve(GatewayConf.NAME),
                        SettingsFile.read(file()).linesWith("features", String.join(", ", features)));
            }
            return list();
        } catch (IOException e) {
            throw new GatewayException("cannot change the features of " + home, e);
        }
    }

    private List<String> read() throws IOException {
        return GatewayConf.of(SettingsFile.read(file()), installation.features())
                .features();
    }

    private Path file() {
        return home.essential(GatewayConf.NAME, installation);
    }
}
