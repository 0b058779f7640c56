package dev.cantus.transport.socketcan;

/** A system call has failed. The numbers are those of Linux on x86 and ARM. */
final class KernelException extends Exception {
    static final int EINTR = 4;
    static final int ENXIO = 6;
    static final int EAGAIN = 11;
    static final int ENODEV = 19;
    static final int EPROTONOSUPPORT = 93;
    static final int EAFNOSUPPORT = 97;
    static final int ENETDOWN = 100;
    static final int ENOBUFS = 105;

    private static final long serialVersionUID = 1;

    private final int errno;

    KernelException(int errno, String message) {
        super(message, null, false, false);
        this.errno = errno;
    }

    int errno() {
        return errno;
    }

    /** Returns whether the socket is still sound, and the call may succeed later. */
    boolean isTemporary() {
        return errno == ENOBUFS || errno == EAGAIN || errno == EINTR;
    }
}
