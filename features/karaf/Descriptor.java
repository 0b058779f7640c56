import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Writes a Karaf feature descriptor from the features' lists of bundles. Its arguments: their folder, a version, the file. */
public final class Descriptor {
    private static final Pattern LISTED = Pattern.compile("\\s+([\\w.-]+):([\\w.-]+):jar:([\\w.-]+).*");
    private static final Pattern IN_KARAF = Pattern.compile(
            "pax-logging-.*|org\\.osgi\\..*|org\\.apache\\.felix\\.(configadmin|metatype|scr|gogo\\..*)");

    /** These need Cantus's own launcher. */
    private static final Set<String> LEFT_OUT = Set.of("demo", "probes", "cantus-console");

    private static final Path DEFAULTS = Path.of("../../distribution/src/main/dist/etc");

private Descriptor() {}

    public static void main(String[] args) throws IOException {
        String version = args[1];
        StringBuilder xml = new StringBuilder("""
                <?xml version="1.0" encoding="UTF-8"?>
                <features xmlns="http://karaf.apache.org/xmlns/features/v1.6.0" name="cantus-%s">
                """.formatted(version));
        try (Stream<Path> folders = Files.list(Path.of(args[0]))) {
            for (Path folder : folders.sorted().toList()) {
                String name = folder.getFileName().toString();
                if (!LEFT_OUT.contains(name)) {
                    describe(name, version, Files.readAllLines(folder.resolve("bundles.txt")), xml);
                }
            }
        }
        Path file = Path.of(args[2]);
        Files.createDirectories(file.getParent());
        Files.writeString(file, xml.append("</features>\n"));
    }

    private static void describe(String name, String version, List<String> list, StringBuilder xml) throws IOException {
        xml.append("  <feature name=\"cantus-%s\" version=\"%s\">\n".formatted(name, version));
        xml.append("    <feature>%s</feature>\n".formatted(name.equals("core") ? "scr" : "cantus-core"));
        if (name.equals("core")) {
 for (String pid : List.of("dev.cantus.transport.virtual", "dev.cantus.master")) { describeDefault(pid, xml); }
}
if (list.stream().anyMatch(line -> line.contains("picocli"))) {
            xml.append("    <feature>shell</feature>\n");
        }
        if (list.stream().anyMatch(line -> line.contains("http.jetty"))) {
            // Left to itself, Jetty would listen on every address.
            xml.append("    <config name=\"org.apache.felix.http\">org.apache.felix.http.enable = false</config>\n");
            xml.append("    <config name=\"dev.cantus.http\">address = 127.0.0.1</config>\n");
        }
        for (String line : list) {
            Matcher jar = LISTED.matcher(line);
            if (jar.matches() && !IN_KARAF.matcher(jar.group(2)).matches() && !LEFT_OUT.contains(jar.group(2))) {
                xml.append("    <bundle>mvn:%s/%s/%s</bundle>\n".formatted(jar.group(1), jar.group(2), jar.group(3)));
            }
        }
        xml.append("  </feature>\n");
    }

/** A new home's file, under the name that Karaf takes for a factory's configuration. */
private static void describeDefault(String pid, StringBuilder xml) throws IOException {
    String settings = Files.readString(DEFAULTS.resolve(pid + "~can0.cfg"));
    xml.append("    <config name=\"%s-can0\"><![CDATA[\n%s]]></config>\n".formatted(pid, settings));
}
}
