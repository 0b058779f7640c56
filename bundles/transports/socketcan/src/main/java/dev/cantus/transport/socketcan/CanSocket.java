package dev.cantus.transport.socketcan;

import dev.cantus.can.CanFilter;
import java.nio.ByteBuffer;
import java.util.List;

/** A raw CAN socket, which carries {@linkplain KernelFrames the kernel's frames}. One thread reads, and one writes. */
interface CanSocket extends AutoCloseable {
    /** Queues the frame in a direct buffer. */
    void write(ByteBuffer frame) throws KernelException;

    /** Fills a direct buffer with the next frame, or returns false if none comes within a fraction of a second. */
    boolean read(ByteBuffer frame) throws KernelException;

    /** Returns when the kernel received the frame last read, in nanoseconds since 1970. */
    long stampNs();

    /** Returns how many frames, before the one last read, have found the receive queue full. It wraps around. */
    int drops();

    /** Receives only these frames from now on or, with an empty list, all. */
    void filter(List<CanFilter> filters) throws KernelException;

    @Override
    void close();
}
