package dev.cantus.node.runtime;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.osgi.framework.BundleContext;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The name of a node that was given none. Its identity comes from its name, so that must be unique and must last. */
final class DefaultName {
    private static final Logger LOG = LoggerFactory.getLogger(DefaultName.class);
    private static final String FORMAT = "format = 1";
    private static final Pattern STORED = Pattern.compile(FORMAT + "\\Rname = (\\S+)\\s*");

    private DefaultName() {}

    static String of(BundleContext context) {
        String data = context.getProperty("cantus.data");
        Path file = data != null
                ? Path.of(data, "node-name")
                : context.getDataFile("node-name").toPath();
        String name = "gateway-" + HexFormat.of().toHexDigits(new SecureRandom().nextInt());
        try {
            if (Files.exists(file)) {
                Matcher stored = STORED.matcher(Files.readString(file));
                if (stored.matches()) {
                    return stored.group(1);
                }
                LOG.warn("{} is damaged, so this node is {} until it stops", file, name);
            } else {
                Path draft =
                        Files.writeString(file.resolveSibling("node-name.new"), FORMAT + "\nname = " + name + "\n");
                Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
            }
        } catch (IOException e) {
            LOG.warn("Cannot use {} ({}), so this node is {} until it stops", file, e.toString(), name);
        }
        return name;
    }
}
