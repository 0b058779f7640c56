package dev.cantus.node.guardian;

/** Why the guardian blocks a frame. */
public enum Violation {
    IDENTIFIER("a frame under an identifier that is not its own"),
    SIZE("a frame of the wrong size"),
    UNSCHEDULED("a periodic frame that was not due"),
    REPEAT("a periodic frame twice in one cycle"),
    WINDOW("a frame outside its window"),
    SHARE("more frames than its share of the window"),
    RATE("sporadic frames faster than was admitted"),
    BUDGET("a control frame beyond the budget"),
    /** The frame is in order, but the node is isolated. */
    ISOLATED("a frame while it was isolated");

    private final String description;

    Violation(String description) {
        this.description = description;
    }

    /** Returns what the node offered, in words. */
    public String description() {
        return description;
    }
}
