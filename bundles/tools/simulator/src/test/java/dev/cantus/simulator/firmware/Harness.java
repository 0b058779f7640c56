package dev.cantus.simulator.firmware;

import com.sun.jna.Library;
import com.sun.jna.Native;
import com.sun.jna.Pointer;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The functions of firmware/test/harness.h. */
interface Harness extends Library {
    /** Returns the whole library, or with {@code minimal} the one that has only periodic and soft streams. */
    static Harness load(boolean minimal) {
        return Loaded.BY_NAME.computeIfAbsent(minimal ? "minimal.so" : "whole.so", name -> {
            try {
                return Native.load(
                        Compiler.build(name, "-O2", "-shared", "-fPIC", (minimal ? "-D" : "-U") + "CANTUS_MINIMAL")
                                .toString(),
                        Harness.class,
                        Map.of(OPTION_STRING_ENCODING, "UTF-8", OPTION_OPEN_FLAGS, Loaded.LAZY_AND_LOCAL));
            } catch (IOException | InterruptedException e) {
                throw new IllegalStateException(e);
            }
        });
    }

    final class Loaded {
        /** For dlopen, so that the two libraries do not call each other. */
        private static final int LAZY_AND_LOCAL = 1;

        private static final Map<String, Harness> BY_NAME = new ConcurrentHashMap<>();

        private Loaded() {}
    }

    Pointer harness_new(String description);

    void harness_free(Pointer node);

    void harness_receive(Pointer node, int id, byte[] data, int size, int endUs);

    void harness_sent(Pointer node, int mailbox, int endUs);

    void harness_unsent(Pointer node, int mailbox);

    void harness_overrun(Pointer node);

    int harness_withdrawals(Pointer node, int nowUs);

    int harness_transmit(Pointer node, int nowUs, byte[] frame);

    int harness_wait_us(Pointer node, int nowUs);

    int harness_publish(Pointer node, int stream, byte[] payload, int size, int nowUs);

    void harness_set_open(Pointer node, int stream, int open);

    int harness_next_event(Pointer node, byte[] event);

    int harness_state(Pointer node, int stream);

    int harness_number(Pointer node);

    int harness_losses(Pointer node, int loss);
}
