package dev.cantus.simulator.scenarios.channels;

import static dev.cantus.simulator.fixtures.SingleMasterBus.ms;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.cantus.api.Bulk;
import dev.cantus.api.EventChannels;
import dev.cantus.api.Field;
import dev.cantus.api.Outcome;
import dev.cantus.api.Periodic;
import dev.cantus.api.Publisher;
import dev.cantus.api.Soft;
import dev.cantus.api.Sporadic;
import dev.cantus.simulator.fixtures.Recorder;
import dev.cantus.simulator.fixtures.SingleMasterBus;
import java.lang.management.ManagementFactory;
import java.util.function.LongUnaryOperator;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class AllocationTest {
    private final ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    private final SingleMasterBus bus = SingleMasterBus.standard();

    @Test
    void publishAllocatesNothingInAnyClassOnceItsQueueHasItsBuffers() {
        EventChannels drive = bus.node("drive");
        Recorder seen = bus.recorder();
        Publisher[] publishers = {
            drive.hardRealTime("periodic").announce(Periodic.every(ms(10)), seen),
            drive.hardRealTime("sporadic").announce(Sporadic.atMostEvery(ms(30)), seen),
            drive.softRealTime("soft").announce(Soft.within(ms(50)), seen),
            drive.nonRealTime("bulk").announce(Bulk.upTo(8), seen)
        };
        bus.settle(publishers);
        byte[] payload = new byte[8];
        bytesToPublish(publishers, payload);

        assertThat(leastOfThree(attempt -> bytesToPublish(publishers, payload))).isZero();
    }

    @Test
    void norDoesTheFirstBurstOfAQuietPublisher() {
        EventChannels drive = bus.node("drive");

        assertThat(leastOfThree(attempt -> bytesOfAFirstBurst(
                        drive.softRealTime("soft/" + attempt).announce(Soft.within(ms(50)), bus.recorder()))))
                .isZero();
    }

    @Test
    void norDoesATypedPublisherBeyondItsRecord() {
        record Sample(
                float level,

                @Field(scale = 0.01, bits = 16, min = 0, max = 100)
                double opening,

                Outcome state,
                boolean open) {}
        var publisher = bus.ready(
                bus.node("drive").typed("sample", Sample.class).announce(Periodic.every(ms(10)), bus.recorder()));
        Sample sample = new Sample(1.5f, 42.17, Outcome.CLOSED, true);

        assertThat(leastOfThree(attempt -> {
                    long bytes = -threads.getCurrentThreadAllocatedBytes();
                    for (int i = 0; i < 500; i++) {
                        publisher.publish(sample);
                    }
                    return bytes + threads.getCurrentThreadAllocatedBytes();
                }))
                .isZero();
    }

    /**
     * The JVM allocates on a thread that asks for a method to be optimised. That happens once, and a fault every time.
     */
    private static long leastOfThree(LongUnaryOperator bytes) {
        return LongStream.range(0, 3).map(bytes).min().orElseThrow();
    }

    private long bytesOfAFirstBurst(Publisher soft) {
        bus.settle(soft);
        byte[] payload = new byte[8];
        bytesToPublish(new Publisher[] {soft}, payload);
        int taken = 0;
        long bytes = -threads.getCurrentThreadAllocatedBytes();
        for (int i = 0; i < 16; i++) {
            taken += soft.publish(payload).taken() ? 1 : 0;
        }
        bytes += threads.getCurrentThreadAllocatedBytes();
        assertThat(taken).isEqualTo(16);
        return bytes;
    }

    private long bytesToPublish(Publisher[] publishers, byte[] payload) {
        long bytes = 0;
        for (int round = 0; round < 100; round++) {
            for (Publisher publisher : publishers) {
                bytes -= threads.getCurrentThreadAllocatedBytes();
                Outcome outcome = publisher.publish(payload);
                bytes += threads.getCurrentThreadAllocatedBytes();
                assertThat(outcome).isEqualTo(Outcome.TAKEN);
            }
            bus.run(40);
        }
        return bytes;
    }
}
