package dev.cantus.network.file;

import dev.cantus.network.text.BadInputException;
import dev.cantus.support.text.Spelling;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The nodes that a network file declares, against which each mention of one is checked. */
final class DeclaredNodes {
    private final Set<String> names;

    private DeclaredNodes(Set<String> names) {
        this.names = names;
    }

    static DeclaredNodes read(Yaml list) throws BadInputException {
        Set<String> names = new LinkedHashSet<>();
        for (InputValue node : list.values("nodes")) {
            if (!names.add(node.name())) {
                throw node.error("duplicate node '" + node.text() + "'");
            }
            if (names.size() > NetworkLimits.NODES) {
                throw node.error("a bus has at most " + NetworkLimits.NODES + " nodes");
            }
        }
        if (names.isEmpty()) {
            throw list.place().error("nodes: a network needs at least one");
        }
        return new DeclaredNodes(names);
    }

    List<String> names() {
        return List.copyOf(names);
    }

    String one(InputValue mention) throws BadInputException {
        if (!names.contains(mention.name())) {
            throw mention.error(Spelling.unknown("node", mention.text(), names));
        }
        return mention.text();
    }

    List<String> several(List<InputValue> mentions) throws BadInputException {
        Set<String> several = new LinkedHashSet<>();
        for (InputValue mention : mentions) {
            if (!several.add(one(mention))) {
                throw mention.error("duplicate node '" + mention.text() + "'");
            }
        }
        return List.copyOf(several);
    }
}
