package dev.cantus.network.log;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;

/** Keeps what is unpacked from a file in proportion to the file. Real logs pack to a fifth or a fiftieth, and a crafted one to a thousandth. */
final class ExpansionLimit {
    private static final int MAX_RATIO = 200;
    private static final long FREE_BYTES = 16 << 20;

    private long packed;
    private long unpacked;
    private boolean cutOff;

    /** Returns the file's own stream, whose bytes it counts. */
    InputStream packed(InputStream file) {
        return new Counting(file) {
            @Override
            void count(int bytes) {
                packed += bytes;
            }
        };
    }

    /** Returns a stream that fails beyond the limit, and just ends where the packed one is cut off. */
    InputStream unpacked(InputStream inflating) {
        return new Counting(inflating) {
            @Override
            void count(int bytes) throws IOException {
                unpacked += bytes;
                if (unpacked > FREE_BYTES + MAX_RATIO * packed) {
                    throw new IOException("it unpacks to more than " + MAX_RATIO + " times its size");
                }
            }
        };
    }

    boolean isCutOff() {
        return cutOff;
    }

    private abstract class Counting extends InputStream {
        private final InputStream in;

        Counting(InputStream in) {
            this.in = in;
        }

        abstract void count(int bytes) throws IOException;

        @Override
        public int read() throws IOException {
            byte[] one = new byte[1];
            return readNBytes(one, 0, 1) == 1 ? one[0] & 0xFF : -1;
        }

        @Override
        public int read(byte[] bytes, int offset, int length) throws IOException {
            try {
                int count = in.read(bytes, offset, length);
                count(Math.max(0, count));
                return count;
            } catch (EOFException e) {
                cutOff = true;
                return -1;
            }
        }

        /** gzip looks for a further member only if there is more. */
        @Override
        public int available() throws IOException {
            return in.available();
        }

        @Override
        public void close() throws IOException {
            in.close();
        }
    }
}
