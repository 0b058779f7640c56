package dev.cantus.node.cycle;

/** How a node names the frames in its controller: the part that sent a frame, and that part's own number for it. */
public final class FrameToken {
    public static final int TRIGGER = 0;
    public static final int SMS = 1 << 16;
    public static final int AMS = 2 << 16;

    public static final int SLOT = 3 << 16;

    private static final int NUMBER = 0xFFFF;

    private FrameToken() {}

    public static int of(int part, int number) {
        return part | (number & NUMBER);
    }

    public static int part(int token) {
        return token & ~NUMBER;
    }

    public static int number(int token) {
        return token & NUMBER;
    }
}
