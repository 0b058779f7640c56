package dev.cantus.cli.home;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The install folder, which may be read-only. It holds the features, and its {@code etc/} is a new home's defaults. */
public record Installation(Path root) {
    /** Returns the installation whose {@code bin/cantus} started this JVM. */
    public static Installation current() {
        String root = System.getProperty("cantus.install");
        if (root == null) {
            throw new GatewayException("the system property cantus.install is not set; start with bin/cantus");
        }
        return new Installation(Path.of(root));
    }

    /**
     * Returns the jars of these features. A jar that several of them have is listed once, and so is one that its folder
     * also has under the name of an earlier release.
     */
    public List<Path> bundles(List<String> features) throws IOException {
        var jars = new TreeMap<String, Path>();
        for (String feature : features) {
            Path folder = root.resolve("features").resolve(feature);
            List<Path> files = names(folder).stream()
                    .filter(name -> name.endsWith(".jar"))
                    .map(folder::resolve)
                    .toList();
            for (int i = 0; i < files.size(); i++) {
                // Names that differ only in the version are neighbours.
                boolean copy = i + 1 < files.size() && Files.mismatch(files.get(i), files.get(i + 1)) < 0;
                if (!copy) {
                    jars.putIfAbsent(files.get(i).getFileName().toString(), files.get(i));
                }
            }
        }
        return List.copyOf(jars.values());
    }

    public List<String> features() throws IOException {
        return names(root.resolve("features"));
    }

    public Path defaults() {
        return root.resolve("etc");
    }

    public static List<String> names(Path folder) throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.map(file -> file.getFileName().toString()).sorted().toList();
        }
    }
}
