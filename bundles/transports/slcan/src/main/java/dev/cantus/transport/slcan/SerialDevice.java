package dev.cantus.transport.slcan;

import com.fazecast.jSerialComm.SerialPort;
import com.fazecast.jSerialComm.SerialPortInvalidPortException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** An open serial port. Its failures are IOExceptions that tell the user what to do. */
final class SerialDevice implements AutoCloseable {
    private static final int READ_TIMEOUT_MS = 100;
    private static final long DRAIN_WITHIN_MS = 500;

    /** A USB adapter or a pseudo-terminal still holds bytes for a moment after its driver has counted them out. */
    private static final long LINGER_MS = 250;

    private static final int EAGAIN = 11;
    private static final int EACCES = 13;
    private static final int EBUSY = 16;
    private static final int EISDIR = 21;
    private static final int ENOTTY = 25;

    private final Path path;
    private final SerialPort port;

    SerialDevice(Path path, int baud) throws IOException {
        this.path = path;
        if (!Files.exists(path)) {
            throw new IOException(path + " does not exist; plug the adapter in, or look in /dev/serial/by-id");
        }
        try {
            // Resolved each time, since a link under /dev/serial may lead elsewhere after replugging.
            port = SerialPort.getCommPort(path.toRealPath().toString());
        } catch (SerialPortInvalidPortException e) {
            throw new IOException(explain(path, ENOTTY), e);
        }
        port.setComPortParameters(baud, 8, SerialPort.ONE_STOP_BIT, SerialPort.NO_PARITY);
        port.setComPortTimeouts(SerialPort.TIMEOUT_READ_SEMI_BLOCKING, READ_TIMEOUT_MS, 0);
        if (!port.openPort()) {
            boolean permitted = Files.isReadable(path) && Files.isWritable(path);
            throw new IOException(explain(path, permitted ? port.getLastErrorCode() : EACCES));
        }
        discard();
    }

    static String explain(Path path, int errno) {
        return switch (errno) {
            case EACCES ->
                "no permission for " + path + "; run `sudo usermod -aG dialout " + System.getProperty("user.name")
                        + "` and log in again";
            case EAGAIN, EBUSY -> path + " is busy; `sudo fuser -v " + path + "` shows who has it";
            case EISDIR, ENOTTY -> path + " is not a serial port";
            default -> "cannot open " + path + " (errno " + errno + ")";
        };
    }

    /** Returns how many bytes came, which is none after a tenth of a second. */
    int read(byte[] into) throws IOException {
        int count = port.readBytes(into, into.length);
        if (count < 0 || (count == 0 && port.bytesAvailable() < 0)) {
            throw gone();
        }
        return count;
    }

    void write(byte[] bytes, int count) throws IOException {
        for (int done = 0; done < count; ) {
            int written = port.writeBytes(bytes, count - done, done);
            if (written <= 0) {
                throw gone();
            }
            done += written;
        }
    }

    /** Returns how many bytes the driver has yet to pass to the adapter. */
    int unwritten() {
        return port.bytesAwaitingWrite();
    }

    /** Gives what was written the time to reach the adapter, since closing throws the rest away. */
    void drain() throws InterruptedException {
        for (int waitedMs = 0; waitedMs < DRAIN_WITHIN_MS && unwritten() > 0; waitedMs++) {
            Thread.sleep(1);
        }
        Thread.sleep(LINGER_MS);
    }

    /** Throws away what waits in the driver, in both directions. */
    void discard() {
        port.flushIOBuffers();
    }

    @Override
    public void close() {
        port.closePort();
    }

    private IOException gone() {
        return new IOException(path + " has gone; was it unplugged?");
    }
}
