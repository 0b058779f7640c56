package dev.cantus.simulator;

import dev.cantus.can.BitTiming;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanListener;
import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import dev.cantus.network.dbc.Dbc;
import dev.cantus.network.dbc.DbcMessage;
import dev.cantus.scheduling.analysis.budget.DeviceTraffic;
import dev.cantus.simulator.time.Timer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.LongSupplier;
import java.util.stream.Stream;

/**
 * Plays the plain devices of one DBC file, which know nothing of windows: each periodic message at its period from a
 * random phase, and one of the others in each cycle. All its work is done on the timer's thread.
 */
public final class DeviceSimulator {
    private final CanTransport transport;
    private final Timer timer;
    private final LongSupplier time;
    private final Random random;
    private final Map<String, Device> devices = new HashMap<>();

    public DeviceSimulator(CanTransport transport, Timer timer, LongSupplier time, long seed) {
        this.transport = transport;
        this.timer = timer;
        this.time = time;
        this.random = new Random(seed);
    }

    /** Returns the devices of a network as admission sees them. A message too long for this bus cannot be on it. */
    public static DeviceTraffic of(List<Dbc> files, BitTiming timing) {
        return files.stream()
                .map(dbc -> new DeviceTraffic(
                        messages(dbc, timing)
                                .map(message -> new DeviceTraffic.Frame(
                                        message.name(),
                                        message.id(),
                                        message.extended(),
                                        message.worstCaseNs(timing, message.isFdOn(timing)),
                                        message.cycleTime() == null
                                                ? 0
                                                : message.cycleTime().toNanos()))
                                .toList(),
                        1))
                .reduce(DeviceTraffic.NONE, DeviceTraffic::plus);
    }

    public void play(Dbc dbc, long cycleNs) {
        List<DbcMessage> events = new ArrayList<>();
        messages(dbc, transport.timing()).forEach(message -> {
            Duration period = message.cycleTime();
            if (period == null) {
                events.add(message);
            } else {
                every(period.toNanos(), () -> send(message));
            }
        });
        if (!events.isEmpty()) {
            every(cycleNs, () -> send(events.get(random.nextInt(events.size()))));
        }
    }

    private static Stream<DbcMessage> messages(Dbc dbc, BitTiming timing) {
        return dbc.messages().stream().filter(message -> message.length() <= timing.maxBytes());
    }

    private void every(long periodNs, Runnable action) {
        timer.after((long) (random.nextDouble() * (double) periodNs), new Runnable() {
            @Override
            public void run() {
                action.run();
                timer.after(periodNs, this);
            }
        });
    }

    private void send(DbcMessage message) {
        CanFrame frame = message.frame(transport.timing());
        random.nextBytes(frame.data());
        devices.computeIfAbsent(
                        message.senders().isEmpty() ? "" : message.senders().get(0),
                        sender -> new Device(transport.open(() -> {})))
                .send(frame, time.getAsLong());
    }

    /** A controller with a mailbox for each message, which sends no new value while the last is waiting. */
    private static final class Device implements CanListener {
        private final CanPort port;
        private final Set<Integer> waiting = new HashSet<>();

        Device(CanPort port) {
            this.port = port;
        }

        void send(CanFrame frame, long nowNs) {
            port.poll(this, nowNs);
            if (!waiting.contains(frame.id()) && port.offer(frame, frame.id(), nowNs)) {
                waiting.add(frame.id());
            }
        }

        @Override
        public void onSent(CanFrame frame, int token, long endNs) {
            waiting.remove(token);
        }

        @Override
        public void onDropped(int token) {
            waiting.remove(token);
        }

        @Override
        public void onFrame(CanFrame frame, long endNs) {}

        @Override
        public void onOverrun(int frames) {}
    }
}
