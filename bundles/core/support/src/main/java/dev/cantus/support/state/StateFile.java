package dev.cantus.support.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cantus.supervision.Problem;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * A file under {@code data/} that is either whole or known to be damaged.
 *
 * <pre>
 * "CANTUS"  format:16  contents  CRC-32 of all before it:32
 * </pre>
 *
 * <p>It is replaced by writing a temporary file, forcing that to the disk and renaming it, so a crash leaves the old or the new.
 */
public final class StateFile {
    private static final byte[] MAGIC = "CANTUS".getBytes(UTF_8);
    private static final int HEADER_BYTES = MAGIC.length + Short.BYTES;
    private static final long MAX_BYTES = 128 << 20;

    private final Path file;
    private final int format;
    private final Executor later;
    private volatile String readProblem = "";
    private volatile String writeProblem = "";
    private volatile boolean untouchable;
    private byte @Nullable [] unwritten;
    private boolean retryDue;

    public StateFile(Path file, int format) {
        this(file, format, CompletableFuture.delayedExecutor(1, TimeUnit.SECONDS));
    }

    StateFile(Path file, int format, Executor later) {
        this.later = later;
        this.file = file;
        this.format = format;
    }

    /** Returns, for the user, what went wrong with the last reading and the last writing; or an empty text. */
    public synchronized String problem() {
        return readProblem + (readProblem.isEmpty() || writeProblem.isEmpty() ? "" : "; ") + writeProblem;
    }

    /** Returns the same with the remedies. It does not wait for the disk. */
    public List<Problem> problems() {
        return Stream.of(
                        Problem.warning(
                                readProblem,
                                untouchable
                                        ? "run the release that wrote it, or mend or delete it and restart"
                                        : "repeat the changes that it held"),
                        Problem.warning(
                                writeProblem,
                                "free some space or mend the permissions, and it is stored within a second"))
                .filter(problem -> !problem.cause().isEmpty())
                .toList();
    }

    /**
     * Returns what is stored, if there is anything that can be used. A damaged file is moved aside. One of a later format,
     * or one that cannot be read or moved, stays where it is, and is then never written.
     *
     * @param decoder throws IllegalArgumentException for contents that make no sense
     */
    public synchronized <T> Optional<T> read(Function<byte[], T> decoder) {
        try {
            if (Files.size(file) > MAX_BYTES) {
                throw new IllegalArgumentException("it is too large");
            }
            return contents(Files.readAllBytes(file)).map(decoder);
        } catch (NoSuchFileException firstStart) {
            return Optional.empty();
        } catch (IOException e) {
            leaveAlone("cannot be read (" + e + ")");
        } catch (IllegalArgumentException e) {
            moveAside(String.valueOf(e.getMessage()));
        }
        return Optional.empty();
    }

    /** Returns whether the contents are now on the disk. */
    public synchronized boolean write(byte[] contents) {
        if (untouchable) {
            return false;
        }
        ByteBuffer bytes = ByteBuffer.allocate(HEADER_BYTES + contents.length + Integer.BYTES)
                .put(MAGIC)
                .putShort((short) format)
                .put(contents);
        bytes.putInt(checksum(bytes.array())).flip();
        Path folder = file.toAbsolutePath().resolveSibling("");
        Path temporary = file.resolveSibling(file.getFileName() + ".new");
        // An interrupt would close the channel half way.
        boolean interrupted = Thread.interrupted();
        try {
            Files.createDirectories(folder);
            try (FileChannel out = FileChannel.open(
                    temporary,
                    StandardOpenOption.CREATE,
                    StandardOpenOption.WRITE,
                    StandardOpenOption.TRUNCATE_EXISTING)) {
                while (bytes.hasRemaining()) {
                    out.write(bytes);
                }
                out.force(true);
            }
            Files.move(temporary, file, StandardCopyOption.ATOMIC_MOVE);
            try (FileChannel entries = FileChannel.open(folder)) {
                entries.force(true);
            }
            writeProblem = "";
            unwritten = null;
        } catch (IOException e) {
            writeProblem = file + " cannot be written (" + e + ")";
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
        return writeProblem.isEmpty();
    }

    /** As {@link #write}, but after a failure it tries again every second, until it succeeds or is given other contents. */
    public synchronized boolean writeEventually(byte[] contents) {
        if (write(contents)) {
            return true;
        }
        unwritten = untouchable ? null : contents;
        if (unwritten != null && !retryDue) {
            retryDue = true;
            later.execute(this::retry);
        }
        return false;
    }

    /** Makes a last attempt at what is unwritten. Its owner must call this before a successor opens the same file. */
    public synchronized void finish() {
        if (unwritten != null) {
            write(unwritten);
        }
        unwritten = null;
    }

    private synchronized void retry() {
        retryDue = false;
        if (unwritten != null) {
            writeEventually(unwritten);
        }
    }

    private Optional<byte[]> contents(byte[] bytes) {
        if (bytes.length < HEADER_BYTES + Integer.BYTES
                || !Arrays.equals(bytes, 0, MAGIC.length, MAGIC, 0, MAGIC.length)) {
            throw new IllegalArgumentException("it is cut off, or no state file");
        }
        ByteBuffer fields = ByteBuffer.wrap(bytes);
        if (fields.getInt(bytes.length - Integer.BYTES) != checksum(bytes)) {
            throw new IllegalArgumentException("its checksum is wrong");
        }
        if (fields.getShort(MAGIC.length) != format) {
            leaveAlone("has format " + fields.getShort(MAGIC.length) + ", and this version of Cantus knows only "
                    + format);
            return Optional.empty();
        }
        return Optional.of(Arrays.copyOfRange(bytes, HEADER_BYTES, bytes.length - Integer.BYTES));
    }

    private void moveAside(String why) {
        Path kept = Stream.iterate(1, n -> n + 1)
                .map(n -> file.resolveSibling(file.getFileName() + ".damaged-" + n))
                .filter(Files::notExists)
                .findFirst()
                .orElseThrow();
        try {
            Files.move(file, kept);
            readProblem = file + " was damaged (" + why + "), and is kept as " + kept.getFileName();
        } catch (IOException e) {
            leaveAlone("is damaged (" + why + "), and cannot be moved aside");
        }
    }

    private void leaveAlone(String what) {
        untouchable = true;
        readProblem = file + " " + what + ", so it is left as it is and nothing is stored";
    }

    /** Covers all but the last four bytes. */
    private static int checksum(byte[] bytes) {
        CRC32 crc = new CRC32();
        crc.update(bytes, 0, bytes.length - Integer.BYTES);
        return (int) crc.getValue();
    }
}
