package dev.cantus.network.log;

import dev.cantus.can.CanFrame;
import dev.cantus.network.text.BadInputException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.ShortBuffer;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Vector's BLF. After its header, which ends with a time, an object of CAN has these fields:
 *
 * <pre>
 * types 1, 86  channel:16  flags:8  length code:8  identifier:32  data
 * type 100     channel:16  flags:8  length code:8  identifier:32  unused:40  FD flags:8  length:8  unused:40  data
 * type 101     channel:8  length code:8  length:8  unused:8  identifier:32  unused:32  flags:32  unused:192  data
 * </pre>
 */
final class BlfLog implements ItemSource {
    private static final int START_TIME_AT = 40;
    private static final int FILE_HEADER_BYTES = 72;
    private static final int MAX_FILE_HEADER_BYTES = 4096;

    private static final int TIME_UNIT_AT = 16;
    private static final int TIME_AT = 24;
    private static final int IN_TEN_MICROSECONDS = 1;

    private static final int MESSAGE = 1;
    private static final int MESSAGE_2 = 86;
    private static final int FD_MESSAGE = 100;
    private static final int FD_MESSAGE_64 = 101;
    private static final Set<Integer> ERROR_FRAMES = Set.of(2, 73, 104);

    private static final int REMOTE = 0x80;
    private static final int REMOTE_64 = 0x10;
    private static final int RATE_SWITCH_64 = 0x2000;
    private static final int FD_64 = 0x1000;

    private final String source;
    private final BlfObjects objects;
    private final long startNs;
    private long number;

    BlfLog(String source, InputStream file, ExpansionLimit limit) throws IOException {
        ByteBuffer header = ByteBuffer.wrap(file.readNBytes(FILE_HEADER_BYTES)).order(ByteOrder.LITTLE_ENDIAN);
        int size = header.limit() < FILE_HEADER_BYTES ? 0 : header.getInt(Integer.BYTES);
        if (size < FILE_HEADER_BYTES
                || size > MAX_FILE_HEADER_BYTES
                || file.readNBytes(size - FILE_HEADER_BYTES).length < size - FILE_HEADER_BYTES) {
            throw new IOException("its BLF header is damaged");
        }
        this.source = source;
        this.objects = new BlfObjects(file, limit);
        this.startNs = startNs(header.position(START_TIME_AT)
                .slice()
                .order(ByteOrder.LITTLE_ENDIAN)
                .asShortBuffer());
    }

    @Override
    public @Nullable LogItem next() throws BadInputException {
        number++;
        try {
            ByteBuffer object = objects.next();
            return object == null ? null : item(object);
        } catch (IOException e) {
            throw error("cannot read the file: " + e.getMessage());
        } catch (IndexOutOfBoundsException e) {
            throw new IllegalArgumentException("the object is too short for its type", e);
        }
    }

    @Override
    public boolean isCutOff() {
        return objects.isCutOff();
    }

    @Override
    public BadInputException error(String cause) {
        return new BadInputException(source + ": object " + number, cause);
    }

    private LogItem item(ByteBuffer object) {
        int type = object.getInt(BlfObjects.TYPE_AT);
        int at = Short.toUnsignedInt(object.getShort(BlfObjects.HEADER_SIZE_AT));
        if ((type == MESSAGE || type == MESSAGE_2 || type == FD_MESSAGE) && (object.get(at + 2) & REMOTE) != 0) {
            return entry(object, at, object.getShort(at), false, at, 0).asRemote(object.get(at + 3) & 0xFF);
        }
        return switch (type) {
            case MESSAGE, MESSAGE_2 ->
                entry(
                        object,
                        at,
                        object.getShort(at),
                        false,
                        at + 8,
                        LogFields.length(object.get(at + 3) & 0xFF, false));
            case FD_MESSAGE ->
                entry(
                                object,
                                at,
                                object.getShort(at),
                                (object.get(at + 13) & 1) != 0,
                                at + 20,
                                object.get(at + 14) & 0xFF)
                        .withRateSwitch((object.get(at + 13) & 2) != 0);
            case FD_MESSAGE_64 ->
                (object.getInt(at + 12) & REMOTE_64) != 0
                        ? entry(object, at, object.get(at) & 0xFF, false, at, 0).asRemote(object.get(at + 1) & 0xFF)
                        : entry(
                                        object,
                                        at,
                                        object.get(at) & 0xFF,
                                        (object.getInt(at + 12) & FD_64) != 0,
                                        at + 40,
                                        object.get(at + 2) & 0xFF)
                                .withRateSwitch((object.getInt(at + 12) & RATE_SWITCH_64) != 0);
            default -> ERROR_FRAMES.contains(type) ? LogItem.Other.ERROR_FRAME : LogItem.Other.NO_FRAME;
        };
    }

    private LogEntry entry(ByteBuffer object, int at, int channel, boolean fd, int dataAt, int length) {
        byte[] data = new byte[Math.min(length, CanFrame.FD_BYTES)];
        object.get(dataAt, data);
        long ticks = object.getLong(TIME_AT);
        long offsetNs = object.getInt(TIME_UNIT_AT) != IN_TEN_MICROSECONDS
                ? ticks
                : ticks >= 0 && ticks < Long.MAX_VALUE / 10_000 ? ticks * 10_000 : -1;
        int id = object.getInt(at + 4);
        return LogEntry.of(
                LogFields.sumNs(startNs, offsetNs),
                Integer.toString(channel),
                id & ((1 << 29) - 1),
                id < 0 || id >= 1 << 11,
                fd || length > CanFrame.CLASSIC_BYTES,
                data);
    }

    /** The file has no time zone, so it counts as UTC. Some writers leave the time out. */
    private static long startNs(ShortBuffer time) {
        try {
            LocalDateTime start =
                    LocalDateTime.of(time.get(0), time.get(1), time.get(3), time.get(4), time.get(5), time.get(6));
            return LogFields.timeNs("", start.toInstant(ZoneOffset.UTC).plusMillis(time.get(7)));
        } catch (DateTimeException | IllegalArgumentException none) {
            return 0;
        }
    }
}
