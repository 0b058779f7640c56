package dev.cantus.node.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cantus.protocol.Names;
import dev.cantus.support.state.StateFile;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.HexFormat;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The name of a node that was given none. Its identity comes from its name, so that must be unique and must last. */
final class DefaultNodeName {
    private static final Logger LOG = LoggerFactory.getLogger(DefaultNodeName.class);
    private static final int FORMAT = 1;

    private DefaultNodeName() {}

    static String in(Path folder) {
        StateFile file = new StateFile(folder.resolve("node"), FORMAT);
        String name = file.read(bytes -> Names.check("node name", new String(bytes, UTF_8)))
                .orElseGet(() -> {
                    String made = "gateway-" + HexFormat.of().toHexDigits(new SecureRandom().nextInt());
                    file.writeEventually(made.getBytes(UTF_8));
                    return made;
                });
        if (!file.problem().isEmpty()) {
            LOG.error("This node has the new name {}: {}", name, file.problem());
        }
        return name;
    }
}
