package dev.cantus.master.tables;

import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Roster;
import dev.cantus.protocol.WireWriter;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Consumer;

/** The master's table of tags. It stays short, since a free tag is used again before a new one. */
public final class TagTable {
    public static final String FULL = "the table of subjects is full: all " + Identifier.TAGS + " tags are taken";

    private final List<Roster.Binding> bindings = new ArrayList<>();
    private final Map<Roster.Binding, Integer> tags = new HashMap<>();
    private final BitSet bound = new BitSet();
    private final Consumer<WireWriter> digest;
    private Set<Integer> withheld = Set.of();

    /** The digest is given each row that comes or goes. */
    TagTable(List<Roster.Binding> stored, Consumer<WireWriter> digest) {
        this.digest = digest;
        stored.forEach(binding -> set(bindings.size(), binding));
    }

    List<Roster.Binding> bindings() {
        return bindings;
    }

    public int boundCount() {
        return tags.size();
    }

    /** Returns a copy of the tags that are bound. */
    public BitSet bound() {
        return (BitSet) bound.clone();
    }

    public String subjectOf(int tag) {
        return bindings.get(tag).subject();
    }

    public OptionalInt find(String subject, int ordinal) {
        Integer tag = tags.get(new Roster.Binding(subject, ordinal));
        return tag == null ? OptionalInt.empty() : OptionalInt.of(tag);
    }

    /** Keeps some tags from being handed out. */
    void withhold(Set<Integer> taken) {
        withheld = taken;
    }

    /** Returns a subject that has one of these tags. */
    public Optional<String> holderOf(Set<Integer> taken) {
        return taken.stream().filter(bound::get).map(this::subjectOf).findFirst();
    }

    public int freeCount() {
        return Identifier.TAGS
                - boundCount()
                - (int) withheld.stream().filter(tag -> !bound.get(tag)).count();
    }

    /**
     * Returns a subject's tag, which it gets now if it has none. There must then be a free one.
     *
     * @param reusing false to add it at the end, as a master of release 1.0 does, for as long as there is room
     */
    int bind(String subject, int ordinal, boolean reusing) {
        OptionalInt known = find(subject, ordinal);
        if (known.isPresent()) {
            return known.getAsInt();
        }
        int atEnd = nextFree(bindings.size());
        int tag = reusing || atEnd >= Identifier.TAGS ? nextFree(0) : atEnd;
        while (bindings.size() < tag) {
            set(bindings.size(), Roster.Binding.vacant(bindings.size()));
        }
        set(tag, new Roster.Binding(subject, ordinal));
        return tag;
    }

    void unbind(List<Integer> unused) {
        unused.stream().filter(tag -> tag >= 0 && bound.get(tag)).forEach(tag -> set(tag, Roster.Binding.vacant(tag)));
        while (bindings.size() > bound.length()) {
            toggle(bindings.size() - 1);
            bindings.remove(bindings.size() - 1);
        }
    }

    private int nextFree(int from) {
        int tag = bound.nextClearBit(from);
        while (withheld.contains(tag)) {
            tag = bound.nextClearBit(tag + 1);
        }
        return tag;
    }

    private void set(int tag, Roster.Binding binding) {
        if (tag == bindings.size()) {
            bindings.add(binding);
        } else {
            toggle(tag);
            tags.remove(bindings.set(tag, binding));
        }
        toggle(tag);
        bound.set(tag, !binding.isVacant());
        if (!binding.isVacant()) {
            tags.put(binding, tag);
        }
    }

    private void toggle(int tag) {
        digest.accept(new WireWriter()
                .number(tag)
                .text(subjectOf(tag))
                .number(bindings.get(tag).ordinal()));
    }
}
