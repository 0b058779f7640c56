package dev.cantus.transport.socketcan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.can.CanController;
import dev.cantus.can.CanFilter;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanListener;
import dev.cantus.can.CanPort;
import dev.cantus.can.CanTransport;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class SocketCanDriverTest implements CanListener {
    private final FakeKernel kernel = new FakeKernel();
    private final SocketCanDriver driver =
            new SocketCanDriver(SocketCanSettings.read(Map.of("data-bitrate", "2M")), kernel);
    private final List<String> news = new ArrayList<>();
    private CanTransport transport;
    private CanPort port;

    @BeforeEach
    void start() {
        transport = driver.start();
        port = transport.open(() -> {});
        awaitStatus("interface", "can0, up");
    }

    @AfterEach
    void closingLeavesNoThreadAndNoSocket() {
        driver.close();

        assertThat(Thread.getAllStackTraces().keySet())
                .noneMatch(thread -> thread.getName().startsWith("cantus-"));
        assertThat(kernel.closed).hasValue(kernel.opened.get());
    }

    @Test
    void framesGoBothWaysAndAnEchoConfirms() {
        CanFrame fd = new CanFrame().reset(0x1ABCDEF0, true, true, 12);
        fd.data()[11] = 0x42;

        send(fd, 7);
        kernel.receive(frame(0x123));
        kernel.receive(fd);

        awaitNews("123#00", "sent 7");
        assertThat(kernel.written)
                .containsExactly("1ABCDEF0##1" + HexFormat.of().formatHex(fd.data(), 0, 12));
    }

    @Test
    void theControllerComesFromTheDriverUnlessItIsConfigured() {
        FakeKernel pi = new FakeKernel();
        pi.driver = "mcp251x";
        SocketCanDriver byDefault = new SocketCanDriver(SocketCanSettings.read(Map.of()), pi);
        SocketCanDriver measured = new SocketCanDriver(
                SocketCanSettings.read(Map.of("frame-gap", "120us", "controller-latency", "1ms")), pi);
        try {
            assertThat(transport.controller()).isEqualTo(CanController.BACK_TO_BACK);
            assertThat(byDefault.start().controller()).isEqualTo(new CanController(0, 1, 300_000));
            assertThat(measured.start().controller()).isEqualTo(new CanController(1_000_000, 1, 120_000));
        } finally {
            byDefault.close();
            measured.close();
        }
    }

    @Test
    void aFullQueueIsBackPressure() {
        kernel.writeError = KernelException.ENOBUFS;

        await().until(() -> !port.offer(frame(1), 1, 0) && transport.status().containsKey("queue full"));
        kernel.writeError = 0;
        send(frame(2), 2);

        assertThat(kernel.written).containsExactly("002#00");
        assertThat(kernel.opened).hasValue(1);
    }

    @Test
    void afterLinkDownItReopensAndSendsNothingStale() {
        send(frame(1), 1);

        kernel.linkError = KernelException.ENETDOWN;
        awaitStatus("problem", "can0 is down");
        assertThat(port.offer(frame(2), 2, 0)).isFalse();
        kernel.linkError = 0;
        send(frame(3), 3);

        awaitNews("dropped 1");
        assertThat(kernel.written).containsExactly("001#00", "003#00");
    }

    @Test
    void aFailureThatOnlyTheWriterSeesReopensTheSocket() {
        kernel.writeError = KernelException.ENXIO;

        await().until(() -> !port.offer(frame(1), 1, 0) && kernel.opened.get() > 1);
    }

    @Test
    void busOffStopsSendingUntilTheRestart() {
        kernel.receiveError(0x204, 0x20, 128);
        awaitStatus("controller", "error-passive");
        assertThat(transport.status()).containsEntry("error counters", "tx 128, rx 0");
        send(frame(1), 1);

        kernel.receiveError(0x040, 0, 0);
        awaitStatus("problem", "bus-off");
        assertThat(port.offer(frame(2), 2, 0)).isFalse();
        kernel.receiveError(0x100, 0, 0);
        send(frame(3), 3);

        awaitNews("dropped 1");
        assertThat(transport.status())
                .containsEntry("controller", "error-active")
                .containsEntry("error frames", "3")
                .containsEntry("bus-offs", "1");
    }

    @Test
    void aControllerThatLeavesBusOffWithoutAWordSendsOnceItHearsAFrame() {
        kernel.details = DeviceDetails.parse("mtu 72 can state BUS-OFF restart-ms 100");
        kernel.receiveError(0x040, 0, 0);
        awaitStatus("problem", "bus-off");

        kernel.details = DeviceDetails.parse("mtu 72");
        kernel.receive(frame(9));

        awaitStatus("controller", "error-active");
        send(frame(3), 3);
    }

    @Test
    void remoteFramesAndFramesThatKeepTheirRateCrossTheKernel() {
        ByteBuffer raw = KernelFrames.allocate();
        for (CanFrame frame : List.of(
                new CanFrame().resetRemote(0x705, false, 1),
                new CanFrame().reset(1, true, true, 12).rateSwitch(false))) {
            KernelFrames.encode(frame, raw);

            assertThat(KernelFrames.decode(raw, new CanFrame())).hasToString(frame.toString());
        }
    }

    @Test
    void atTheWrongBitRateItOnlyListens() {
        kernel.details = DeviceDetails.parse("mtu 72 bitrate 250000");
        kernel.linkError = KernelException.ENETDOWN;
        awaitStatus("interface", "down");
        kernel.linkError = 0;
        awaitStatus("problem", "250 kbit/s");

        kernel.receive(frame(1));

        awaitNews("001#00");
        assertThat(port.offer(frame(2), 2, 0)).isFalse();
    }

    @Test
    void framesThatTheKernelOrTheControllerLostAreAnOverrun() {
        kernel.drops = 5;
        kernel.receive(frame(1));
        awaitNews("001#00", "overrun 5");

        kernel.receiveError(0x004, 0x01, 0);

        awaitNews("001#00", "overrun 5", "overrun 1");
    }

    @Test
    void filtersReachTheKernel() {
        List<CanFilter> filters = List.of(new CanFilter(1, 0x7FF, false));

        port.accept(filters);

        await().until(() -> kernel.filters.equals(filters));
    }

    @Override
    public void onFrame(CanFrame frame, long endNs) {
        news.add(frame.toString());
    }

    @Override
    public void onSent(CanFrame frame, int token, long endNs) {
        news.add("sent " + token);
    }

    @Override
    public void onDropped(int token) {
        news.add("dropped " + token);
    }

    @Override
    public void onOverrun(int frames) {
        news.add("overrun " + frames);
    }

    /** The frame is offered an hour ahead, so that no stall of this machine times its echo out. */
    private void send(CanFrame frame, int token) {
        await().until(() ->
                port.offer(frame, token, System.nanoTime() + Duration.ofHours(1).toNanos()));
    }

    private void awaitNews(String... expected) {
        await().untilAsserted(() -> {
            port.poll(this, System.nanoTime());
            assertThat(news).containsExactlyInAnyOrder(expected);
        });
    }

    private void awaitStatus(String key, String text) {
        await().untilAsserted(() -> assertThat(transport.status().get(key)).contains(text));
    }

    private static ConditionFactory await() {
        return Awaitility.await()
                .atMost(Duration.ofSeconds(30))
                .pollInterval(Duration.ofMillis(5))
                .pollInSameThread();
    }

    private static CanFrame frame(int id) {
        return new CanFrame().reset(id, false, false, 1);
    }
}
