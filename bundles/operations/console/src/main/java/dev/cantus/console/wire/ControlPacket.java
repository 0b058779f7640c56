package dev.cantus.console.wire;

import java.nio.ByteBuffer;
import java.util.List;

/** A client sends a {@link Command}, and gets any amount of {@link Output} and then one {@link Exit}. */
public sealed interface ControlPacket {
    /**
     * A command to run.
     *
     * @param folder where the user is
     * @param words its name and its arguments, which nothing on the way expands or converts
     */
    record Command(String folder, List<String> words) implements ControlPacket {
        public Command {
            words = List.copyOf(words);
            if (words.isEmpty()) {
                throw new IllegalArgumentException("a command needs a name");
            }
        }
    }

    /** Bytes that the command wrote. */
    record Output(Stream stream, ByteBuffer bytes) implements ControlPacket {}

    /** The end of a command, with the status that {@code ctl} exits with. */
    record Exit(int status) implements ControlPacket {
        public static final Exit DONE = new Exit(0);
        public static final Exit REFUSED = new Exit(1);
        public static final Exit BAD_INPUT = new Exit(2);
    }

    /** Where a command wrote. */
    enum Stream {
        OUT,
        ERR
    }
}
