package dev.cantus.simulator.campaign;

import dev.cantus.api.Bulk;
import dev.cantus.api.Handle;
import dev.cantus.api.Publisher;
import dev.cantus.simulator.time.Host;
import dev.cantus.simulator.time.Timer;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;

/** Sends bulk events whose bytes follow from their number, and checks what a subscriber is given. */
final class BulkCheck {
    private static final String SUBJECT = "campaign/bulk";
    private static final int MAX_BYTES = 96;

    private final BiConsumer<Invariant, String> violations;
    private final Set<Integer> delivered = new HashSet<>();
    private int sent;

    BulkCheck(Host subscriber, BiConsumer<Invariant, String> violations) {
        this.violations = violations;
        var unused = subscriber.channels().nonRealTime(SUBJECT).subscribe(event -> check(event.payload()), fault -> {});
    }

    /** Publishes for as long as the host is up. */
    void publishFrom(Host host, Timer timer, long gapNs) {
        Publisher publisher = host.channels().nonRealTime(SUBJECT).announce(Bulk.upTo(MAX_BYTES), fault -> {});
        timer.after(gapNs, new Runnable() {
            @Override
            public void run() {
                if (publisher.state() != Handle.State.CLOSED) {
                    var unused = publisher.publish(payload(sent++));
                    timer.after(gapNs, this);
                }
            }
        });
    }

    int delivered() {
        return delivered.size();
    }

    private void check(byte[] payload) {
        int number =
                payload.length < Integer.BYTES ? -1 : ByteBuffer.wrap(payload).getInt();
        if (number < 0 || number >= sent || !Arrays.equals(payload, payload(number))) {
            violations.accept(
                    Invariant.BULK_WHOLE_AND_ONCE, "an event of " + payload.length + " bytes was never published so");
        } else if (!delivered.add(number)) {
            violations.accept(Invariant.BULK_WHOLE_AND_ONCE, "event " + number + " came twice");
        }
    }

    private static byte[] payload(int number) {
        SplittableRandom random = new SplittableRandom(number);
        byte[] payload = new byte[random.nextInt(Integer.BYTES, MAX_BYTES + 1)];
        random.nextBytes(payload);
        return ByteBuffer.wrap(payload).putInt(number).array();
    }
}
