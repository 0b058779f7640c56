package dev.cantus.transport.socketcan;

import dev.cantus.can.CanFilter;
import dev.cantus.can.CanFrame;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** A kernel with one interface, and the socket on it. An error number of 0 lets a call succeed. */
final class FakeKernel implements Kernel, CanSocket {
    final List<String> written = new CopyOnWriteArrayList<>();
    final AtomicInteger opened = new AtomicInteger();
    final AtomicInteger closed = new AtomicInteger();
    volatile DeviceDetails details = DeviceDetails.parse("mtu 72");
    volatile List<CanFilter> filters = List.of();
    volatile int linkError;
    volatile int writeError;
    volatile int drops;

    private final BlockingQueue<ByteBuffer> queue = new LinkedBlockingQueue<>();

    void receive(CanFrame frame) {
        ByteBuffer raw = KernelFrames.allocate();
        KernelFrames.encode(frame, raw);
        queue.add(raw);
    }

    void receiveError(int classes, int detail, int txErrors) {
        queue.add(KernelFrames.allocate()
                .putInt(0, KernelFrames.ERROR | classes)
                .put(9, (byte) detail)
                .put(14, (byte) txErrors)
                .limit(KernelFrames.CLASSIC_MTU));
    }

    @Override
    public CanSocket open(String device, boolean fd) throws KernelException {
        fail(linkError);
        opened.incrementAndGet();
        return this;
    }

    @Override
    public DeviceDetails inspect(String device) {
        return details;
    }

    @Override
    public void write(ByteBuffer frame) throws KernelException {
        fail(writeError);
        written.add(KernelFrames.decode(frame, new CanFrame()).toString());
    }

    @Override
    public boolean read(ByteBuffer frame) throws KernelException {
        fail(linkError);
        try {
            ByteBuffer next = queue.poll(10, TimeUnit.MILLISECONDS);
            if (next != null) {
                frame.clear().put(next).flip();
            }
            return next != null;
        } catch (InterruptedException e) {
            return false;
        }
    }

    @Override
    public long stampNs() {
        return 0;
    }

    @Override
    public int drops() {
        return drops;
    }

    @Override
    public void filter(List<CanFilter> wanted) {
        filters = wanted;
    }

    @Override
    public void close() {
        closed.incrementAndGet();
    }

    private static void fail(int errno) throws KernelException {
        if (errno != 0) {
            throw new KernelException(errno, "error " + errno);
        }
    }

    String driver = "";

    @Override
    public String driverOf(String device) {
        return driver;
    }
}
