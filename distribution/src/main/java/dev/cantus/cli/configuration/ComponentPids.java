package dev.cantus.cli.configuration;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.osgi.framework.Bundle;

/** Reads from the descriptions of a bundle's components which configurations they take, without running it. */
final class ComponentPids {
    private static final String FOLDER = "OSGI-INF/";

    private ComponentPids() {}

    static Set<String> of(Bundle bundle) {
        Set<String> pids = new HashSet<>();
        try {
            for (String entry : Collections.list(
                    Objects.requireNonNullElse(bundle.getEntryPaths(FOLDER), Collections.<String>emptyEnumeration()))) {
                if (entry.endsWith(".xml")) {
                    read(bundle.getEntry(entry).openStream(), pids);
                }
            }
        } catch (IOException | IllegalStateException uninstalled) {
            // It takes nothing any more.
        }
        return pids;
    }

    static Set<String> of(Path file) {
        Set<String> pids = new HashSet<>();
        try (var jar = new ZipFile(file.toFile())) {
            for (ZipEntry entry : Collections.list(jar.entries())) {
                if (entry.getName().startsWith(FOLDER) && entry.getName().endsWith(".xml")) {
                    read(jar.getInputStream(entry), pids);
                }
            }
        } catch (IOException damaged) {
            // Whoever installs it says so.
        }
        return pids;
    }

    private static void read(InputStream xml, Set<String> pids) throws IOException {
        XMLInputFactory parsers = XMLInputFactory.newDefaultFactory();
        parsers.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        try (xml) {
            for (XMLStreamReader reader = parsers.createXMLStreamReader(xml); reader.hasNext(); ) {
                if (reader.next() == XMLStreamConstants.START_ELEMENT
                        && reader.getLocalName().equals("component")) {
                    String name = String.valueOf(reader.getAttributeValue(null, "name"));
                    for (String pid : Objects.requireNonNullElse(
                                    reader.getAttributeValue(null, "configuration-pid"), name)
                            .split("\\s+", -1)) {
                        pids.add(pid.equals("$") ? name : pid);
                    }
                }
            }
        } catch (XMLStreamException malformed) {
            // Declarative Services says so.
        }
    }
}
