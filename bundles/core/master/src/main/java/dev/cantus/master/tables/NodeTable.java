package dev.cantus.master.tables;

import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Roster;
import dev.cantus.scheduling.analysis.Verdict;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** The master's table of nodes, by number. */
final class NodeTable {
    private final List<Roster.Member> members;

    NodeTable(List<Roster.Member> members) {
        this.members = new ArrayList<>(members);
    }

    List<Roster.Member> members() {
        return members;
    }

    OptionalInt numberOf(long identity) {
        return find(member -> member.identity() == identity && !member.equals(Roster.Member.VACANT));
    }

    OptionalInt freeNumber() {
        OptionalInt vacant = find(Roster.Member.VACANT::equals);
        return vacant.isEmpty() && members.size() < Identifier.NODES ? OptionalInt.of(members.size()) : vacant;
    }

    void set(int number, Roster.Member member) {
        if (number == members.size()) {
            members.add(member);
        } else {
            members.set(number, member);
        }
    }

    /** Returns the update by which one named node takes another's place, if that one has gone. */
    Verdict<Update.Replace> succession(String name, String successorName, IntPredicate isHeard) {
        OptionalInt node = find(member -> member.name().equals(name));
        OptionalInt successor = find(member -> member.name().equals(successorName));
        if (node.isEmpty() || successor.isEmpty() || node.equals(successor)) {
            return new Verdict.Unfit<>(
                    node.equals(successor) && node.isPresent()
                            ? "a node cannot replace itself"
                            : "no node named " + (node.isEmpty() ? name : successorName) + " has joined");
        }
        return isHeard.test(node.getAsInt())
                ? new Verdict.Unfit<>(
                        name
                                + " may still be on the bus; take it off, and wait until status says that its streams are silent, or 256 cycles")
                : new Verdict.Fits<>(new Update.Replace(node.getAsInt(), successor.getAsInt()));
    }

    private OptionalInt find(Predicate<Roster.Member> wanted) {
        return IntStream.range(0, members.size())
                .filter(number -> wanted.test(members.get(number)))
                .findFirst();
    }
}
