package dev.cantus.node.core;

/** How a node names the frames in its controller: the part that sent a frame, and that part's own number for it. */
final class Token {
    static final int TRIGGER = 0;
    static final int SMS = 1 << 16;
    static final int AMS = 2 << 16;
    static final int STRAY = 3 << 16;
    static final int SLOT = 4 << 16;

    private static final int NUMBER = 0xFFFF;

    private Token() {}

    static int of(int part, int number) {
        return part | (number & NUMBER);
    }

    static int part(int token) {
        return token & ~NUMBER;
    }

    static int number(int token) {
        return token & NUMBER;
    }
}
