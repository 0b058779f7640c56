package dev.cantus.network.log;

import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.zip.InflaterInputStream;
import org.jspecify.annotations.Nullable;

/**
 * The objects of a BLF file, out of its containers. An object may start in one container and end in the next. All is little-endian.
 *
 * <pre>
 * object     "LOBJ"  header size:16  header version:16  object size:32  type:32  ...  and up to three bytes of padding
 * container  an object of type 10:  compression:16  reserved:48  unpacked size:32  reserved:32  objects
 * </pre>
 */
final class BlfObjects {
    static final int HEADER_SIZE_AT = 4;
    static final int TYPE_AT = 12;

    private static final int SIZE_AT = 8;
    private static final int BASE_BYTES = 16;
    private static final int SIGNATURE = 'L' << 24 | 'O' << 16 | 'B' << 8 | 'J';
    private static final int MAX_PADDING = 7;
    private static final int MAX_OBJECT_BYTES = 32 << 20;
    private static final int CONTAINER = 10;
    private static final int CONTAINER_BYTES = 32;
    private static final int ZLIB = 2;

    private final InputStream file;
    private final ExpansionLimit limit;
    private final InputStream contents = new BufferedInputStream(new Contents());
    private boolean cutOff;

    /** The file's own header has been read. */
    BlfObjects(InputStream file, ExpansionLimit limit) {
        this.file = file;
        this.limit = limit;
    }

    /** Returns the next object, with its header, or null after the last whole one. */
    @Nullable
    ByteBuffer next() throws IOException {
        byte[] object = read(contents);
        return object == null ? null : view(object);
    }

    boolean isCutOff() {
        return cutOff;
    }

    private byte @Nullable [] read(InputStream in) throws IOException {
        for (int seen = 0, last = 0; last != SIGNATURE; seen++) {
            int next = in.read();
            if (next < 0) {
                cutOff |= last != 0;
                return null;
            }
            if (seen == MAX_PADDING + Integer.BYTES) {
                throw new IOException("the next object does not start with LOBJ");
            }
            last = last << Byte.SIZE | next;
        }
        byte[] base = ByteBuffer.allocate(BASE_BYTES).putInt(SIGNATURE).array();
        if (in.readNBytes(base, Integer.BYTES, BASE_BYTES - Integer.BYTES) == BASE_BYTES - Integer.BYTES) {
            int size = view(base).getInt(SIZE_AT);
            if (size < BASE_BYTES || size > MAX_OBJECT_BYTES) {
                throw new IOException(
                        "an object has from 16 bytes to 32 MiB, not " + Integer.toUnsignedString(size) + " bytes");
            }
            byte[] object = Arrays.copyOf(base, size);
            if (in.readNBytes(object, BASE_BYTES, size - BASE_BYTES) == size - BASE_BYTES) {
                return object;
            }
        }
        cutOff = true;
        return null;
    }

    private static ByteBuffer view(byte[] object) {
        return ByteBuffer.wrap(object).order(ByteOrder.LITTLE_ENDIAN);
    }

    /** What the containers hold, end to end. An old file has its objects outside any. */
    private final class Contents extends InputStream {
        private InputStream current = InputStream.nullInputStream();

        @Override
        public int read() throws IOException {
            byte[] one = new byte[1];
            return readNBytes(one, 0, 1) == 1 ? one[0] & 0xFF : -1;
        }

        @Override
        public int read(byte[] bytes, int offset, int length) throws IOException {
            int count = current.read(bytes, offset, length);
            while (count < 0) {
                byte[] object = BlfObjects.this.read(file);
                if (object == null) {
                    return -1;
                }
                current.close();
                current = open(object);
                count = current.read(bytes, offset, length);
            }
            return count;
        }

        private InputStream open(byte[] object) throws IOException {
            if (view(object).getInt(TYPE_AT) != CONTAINER) {
                return new ByteArrayInputStream(object);
            }
            int compression =
                    object.length < CONTAINER_BYTES ? -1 : view(object).getShort(BASE_BYTES);
            if (compression != 0 && compression != ZLIB) {
                throw new IOException("a container is packed in an unknown way");
            }
            InputStream packed = new ByteArrayInputStream(object, CONTAINER_BYTES, object.length - CONTAINER_BYTES);
            return compression == ZLIB ? limit.unpacked(new InflaterInputStream(packed)) : packed;
        }
    }
}
