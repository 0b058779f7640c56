package dev.cantus.transport.slcan;

/**
 * Follows the answers to the commands that open a channel. A Lawicel adapter takes or refuses each, a CANable answers none, and an
 * adapter that resets when its port is opened misses them all.
 */
final class Opening {
    /** As long as python-can waits for an adapter that resets. */
    static final long RESET_NS = 2_000_000_000L;

    /** An adapter refuses to close a channel that is closed. */
    private static final int CLOSING_COMMANDS = 2;

    private final long commands;
    private final long startNs;
    private int answers;
    private boolean refused;
    private boolean heardBus;
    private boolean repeated;

    Opening(String commands, long nowNs) {
        this.commands = commands.chars().filter(letter -> letter == '\r').count();
        this.startNs = nowNs;
    }

    /** Takes what the adapter has sent, and returns whether that was an answer to the opening. */
    boolean hear(LineCodec.Found found, long nowNs) {
        heardBus |= found == LineCodec.Found.FRAME;
        boolean answer = (found == LineCodec.Found.CONSENT || found == LineCodec.Found.REFUSAL)
                && answers < commands
                && nowNs - startNs < 2 * RESET_NS;
        if (answer) {
            refused |= ++answers > CLOSING_COMMANDS && found == LineCodec.Found.REFUSAL;
        }
        return answer;
    }

    /** Returns whether the adapter has refused its bit rate, its mode or to open. */
    boolean isRefused() {
        return refused && !heardBus;
    }

    /** Returns whether the adapter has given any sign that its channel is open. */
    boolean isConfirmed() {
        return heardBus || (answers == commands && !refused);
    }

    /** Returns true once, if the adapter has been silent for as long as a reset takes. */
    boolean takeRepeat(long nowNs) {
        boolean due = !repeated && answers == 0 && !heardBus && nowNs - startNs >= RESET_NS;
        repeated |= due;
        return due;
    }
}
