package dev.cantus.transport.socketcan;

import dev.cantus.can.CanFilter;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tel.schich.javacan.CanChannels;
import tel.schich.javacan.CanSocketOptions;
import tel.schich.javacan.NetworkDevice;
import tel.schich.javacan.RawCanChannel;
import tel.schich.javacan.RawReceiveMessageHeaderBuffer;
import tel.schich.javacan.platform.linux.LinuxNativeOperationException;

/** A socket through JavaCAN. It blocks, because JavaCAN throws on every empty read of one that does not. */
final class JavaCanSocket implements CanSocket {
    private static final Logger LOG = LoggerFactory.getLogger(JavaCanSocket.class);

    /** Closing a socket does not wake its reader, so this is how long it may take to stop. */
    private static final Duration READ_TIMEOUT = Duration.ofMillis(200);

    /** Zero would mean for ever. A write waits at all only when hundreds of frames are stuck in a long queue. */
    private static final Duration WRITE_TIMEOUT = Duration.ofNanos(1_000);

    /** The kernel cuts this down to net.core.rmem_max. */
    private static final int RECEIVE_BUFFER_BYTES = 1 << 20;

    private final RawCanChannel channel;
    private final RawReceiveMessageHeaderBuffer header = new RawReceiveMessageHeaderBuffer();

    private JavaCanSocket(RawCanChannel channel) {
        this.channel = channel;
    }

    static JavaCanSocket open(String device, boolean fd) throws KernelException {
        JavaCanSocket socket;
        try {
            socket = new JavaCanSocket(CanChannels.newRawChannel());
        } catch (IOException e) {
            throw translate(e);
        }
        try {
            socket.bind(device, fd);
            return socket;
        } catch (KernelException e) {
            socket.close();
            throw e;
        }
    }

    @Override
    public void write(ByteBuffer frame) throws KernelException {
        try {
            channel.writeUnsafe(frame);
        } catch (IOException e) {
            throw translate(e);
        }
    }

    @Override
    public boolean read(ByteBuffer frame) throws KernelException {
        try {
            channel.receiveUnsafe(frame.clear(), header);
            return true;
        } catch (IOException e) {
            KernelException failure = translate(e);
            if (failure.isTemporary()) {
                return false;
            }
            throw failure;
        }
    }

    @Override
    public long stampNs() {
        Instant stamp = header.getSoftwareTimestamp();
        return ChronoUnit.NANOS.between(Instant.EPOCH, stamp);
    }

    @Override
    public int drops() {
        return header.getDropCount();
    }

    @Override
    public void filter(List<CanFilter> filters) throws KernelException {
        var kernelFilters = filters.isEmpty()
                ? new tel.schich.javacan.CanFilter[] {tel.schich.javacan.CanFilter.ANY}
                : filters.stream().map(JavaCanSocket::toKernel).toArray(tel.schich.javacan.CanFilter[]::new);
        try {
            channel.setOption(CanSocketOptions.FILTER, kernelFilters);
        } catch (IOException e) {
            throw translate(e);
        }
    }

    @Override
    public void close() {
        try {
            channel.close();
        } catch (IOException e) {
            LOG.debug("A socket did not close cleanly", e);
        }
    }

    private void bind(String device, boolean fd) throws KernelException {
        try {
            channel.setOption(CanSocketOptions.FD_FRAMES, fd);
            channel.setOption(CanSocketOptions.RECV_OWN_MSGS, true);
            channel.setOption(CanSocketOptions.ERR_FILTER, ControllerState.ERROR_CLASSES);
            channel.setOption(CanSocketOptions.SO_TIMESTAMPNS, true);
            channel.setOption(CanSocketOptions.SO_RXQ_OVFL, true);
            channel.setOption(CanSocketOptions.SO_RCVBUF, RECEIVE_BUFFER_BYTES);
            channel.setOption(CanSocketOptions.SO_RCVTIMEO, READ_TIMEOUT);
            channel.setOption(CanSocketOptions.SO_SNDTIMEO, WRITE_TIMEOUT);
            channel.bind(NetworkDevice.lookup(device));
            // Binding to an interface that is down succeeds, and leaves the error for the first read.
            channel.configureBlocking(false);
            read(KernelFrames.allocate());
            channel.configureBlocking(true);
        } catch (IOException e) {
            throw translate(e);
        }
    }

    private static tel.schich.javacan.CanFilter toKernel(CanFilter filter) {
        return new tel.schich.javacan.CanFilter(
                (filter.id() & KernelFrames.ID_BITS) | (filter.extended() ? KernelFrames.EXTENDED : 0),
                filter.mask() | KernelFrames.EXTENDED);
    }

    private static KernelException translate(IOException e) {
        return e instanceof LinuxNativeOperationException failure
                ? new KernelException(failure.getErrorNumber(), failure.getErrorString())
                : new KernelException(0, e.toString());
    }
}
