package dev.cantus.itests.release;

import aQute.bnd.header.Parameters;
import dev.cantus.cli.home.Installation;
import dev.cantus.itests.support.Distribution;
import dev.cantus.itests.support.Page;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.stream.Stream;

/** One of Cantus's own bundles in a distribution. */
record ShippedBundle(Path jar, Attributes manifest) {
    /** Returns those that a gateway installs for these features. */
    static List<ShippedBundle> of(Distribution cantus, String... features) throws IOException {
        List<ShippedBundle> bundles = new ArrayList<>();
        for (Path jar : new Installation(cantus.root()).bundles(List.of(features))) {
            if (jar.getFileName().toString().startsWith("cantus-")) {
                try (var file = new JarFile(jar.toFile())) {
                    bundles.add(new ShippedBundle(jar, file.getManifest().getMainAttributes()));
                }
            }
        }
        return bundles;
    }

    Parameters header(String name) {
        return new Parameters(manifest.getValue(name));
    }

    /** Returns its symbolic name, and those of the bundles that were merged into it, which {@code ctl} takes too. */
    Stream<String> names() {
        return Stream.of("Bundle-SymbolicName", "Cantus-Former-Names").flatMap(name -> header(name).keySet().stream());
    }

    /** Returns the PIDs that its components take, whether each is a factory's, and their keys. */
    List<String> configurations() throws IOException {
        List<String> found = new ArrayList<>();
        try (FileSystem inside = FileSystems.newFileSystem(jar);
                Stream<Path> entries = Files.walk(inside.getPath("/"))) {
            entries.filter(entry -> entry.toString().matches("/OSGI-INF/.*\\.xml"))
                    .map(Page::at)
                    .forEach(xml -> {
                        xml.find("configuration-pid=\"([^\"]+)\"")
                                .forEach(pids -> found.addAll(List.of(pids.split(" "))));
                        for (String pid : xml.find("<Designate (\\w+=\"[^\"]+\")")) {
                            xml.find("<AD id=\"([^\"]+)\"").forEach(key -> found.add(pid + " has the key " + key));
                        }
                    });
        }
        return found;
    }
}
