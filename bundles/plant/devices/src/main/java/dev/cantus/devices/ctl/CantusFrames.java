package dev.cantus.devices.ctl;

import dev.cantus.can.CanFrame;
import dev.cantus.management.ManagedBus;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.protocol.control.ControlTag;
import dev.cantus.protocol.trigger.Trigger;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntPredicate;

/**
 * Tells Cantus's frames from those of other equipment that happen to have such an identifier. It follows the pages of triggers, so it
 * must see the frames in order.
 */
final class CantusFrames {
    private static final int NO_TRIGGER = -1;

    private static final int MAX_CLASHES = 10;

    private final boolean hasPlan;
    private final IntPredicate isNodeInUse;
    private final Set<Integer> clashes = new LinkedHashSet<>();
    private int triggerSenderAndCycle = NO_TRIGGER;

    /** With a plan, frames of priority 0 give the time and have no pages. */
    CantusFrames(boolean hasPlan, IntPredicate isNodeInUse) {
        this.hasPlan = hasPlan;
        this.isNodeInUse = isNodeInUse;
    }

    /** Returns one for a bus. Where its nodes are not known, any number may be in use. */
    static CantusFrames on(ManagedBus bus) {
        return new CantusFrames(
                bus.facade().membership().plan() != null,
                number -> bus.whole()
                        .grants()
                        .map(grants -> number < grants.roster().nodes().size())
                        .orElse(true));
    }

    /** Takes a frame that {@linkplain MessageIndex#mayBeCantus may be Cantus's}, and returns whether it is. */
    boolean includes(CanFrame frame) {
        int node = Identifier.node(frame.id());
        int tag = Identifier.tag(frame.id());
        return switch (Identifier.priority(frame.id())) {
            case Priority.TRIGGER -> {
                int senderAndCycle = Identifier.of(0, node, tag % Trigger.CYCLE_MODULUS);
                triggerSenderAndCycle = Trigger.isFirstPage(frame) ? senderAndCycle : triggerSenderAndCycle;
                yield senderAndCycle == triggerSenderAndCycle || (hasPlan && isNodeInUse.test(node));
            }
            case Priority.MASTER, Priority.REQUEST -> ControlTag.isOurVersion(tag);
            case Priority.JOIN -> node == Identifier.ANONYMOUS && frame.length() == 0;
            default -> isNodeInUse.test(node);
        };
    }

    /** Returns a warning, the first time that an identifier is given. */
    Optional<String> clash(CanFrame frame) {
        return clashes.size() < MAX_CLASHES && clashes.add(frame.id())
                ? Optional.of(
                        "warning: %08X is another device's, but Cantus uses such identifiers too; name it in a DBC file on the master's gateway"
                                .formatted(frame.id()))
                : Optional.empty();
    }
}
