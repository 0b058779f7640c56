package dev.cantus.network;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The nodes that a network file declares, against which each mention of one is checked. */
final class Nodes {
    private final Set<String> names;

    private Nodes(Set<String> names) {
        this.names = names;
    }

    static Nodes read(Yaml list) throws BadInputException {
        Set<String> names = new LinkedHashSet<>();
        for (Value node : list.values("nodes")) {
            if (!names.add(node.name())) {
                throw node.error("duplicate node '" + node.text() + "'");
            }
            if (names.size() > Limits.NODES) {
                throw node.error("a bus has at most " + Limits.NODES + " nodes");
            }
        }
        if (names.isEmpty()) {
            throw list.place().error("nodes: a network needs at least one");
        }
        return new Nodes(names);
    }

    List<String> names() {
        return List.copyOf(names);
    }

    String one(Value mention) throws BadInputException {
        if (!names.contains(mention.name())) {
            throw mention.error(Spelling.unknown("node", mention.text(), names));
        }
        return mention.text();
    }

    List<String> several(List<Value> mentions) throws BadInputException {
        Set<String> several = new LinkedHashSet<>();
        for (Value mention : mentions) {
            if (!several.add(one(mention))) {
                throw mention.error("duplicate node '" + mention.text() + "'");
            }
        }
        return List.copyOf(several);
    }
}
