package dev.cantus.simulator.scenarios.channels;

import static dev.cantus.simulator.fixtures.SingleMasterBus.ms;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cantus.api.CallException;
import dev.cantus.api.EventChannels;
import dev.cantus.api.Fault;
import dev.cantus.api.RequestChannel;
import dev.cantus.can.CanFrame;
import dev.cantus.can.CanPort;
import dev.cantus.channels.Channels;
import dev.cantus.protocol.Identifier;
import dev.cantus.protocol.Priority;
import dev.cantus.simulator.fixtures.Recorder;
import dev.cantus.simulator.fixtures.SingleMasterBus;
import dev.cantus.simulator.time.Host;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RequestTest {
    record Sum(int a, int b) {}

    record Total(long total) {}

    record Product(int a, int factor) {}

    private final SingleMasterBus bus = SingleMasterBus.standard(false);
    private final Host server = bus.network.start("server");
    private final EventChannels client = bus.node("client");
    private final Recorder faults = bus.recorder();
    private final List<Sum> run = new ArrayList<>();

    @Test
    void severalCallersAtOnceEachGetTheirOwnReplies() {
        serve(server.channels());
        List<EventChannels> callers =
                List.of(client, bus.node("second"), server.channels(), new Channels(server.facade(), Runnable::run));
        Map<Long, CompletableFuture<Total>> calls = new HashMap<>();
        for (int i = 0; i < 40; i++) {
            calls.put(1000L + i, sums(callers.get(i % callers.size())).call(new Sum(1000, i), ms(20_000)));
        }
        bus.runUntil(() -> calls.values().stream().allMatch(CompletableFuture::isDone));

        calls.forEach((total, reply) -> assertThat(reply).isCompletedWithValue(new Total(total)));
        assertThat(run).hasSize(40);
    }

    @Test
    void aCallWaitsForAServerThatStartsLater() {
        CompletableFuture<Total> reply = sums(client).call(new Sum(1, 2), ms(5000));
        bus.run(2000);
        serve(server.channels());
        bus.run(500);

        assertThat(reply).isCompletedWithValue(new Total(3));
    }

    @Test
    void noServerAHandlerThatThrewAndATimeOutAreToldApart() {
        assertThat(failure(sums(client).call(new Sum(1, 2), ms(3000))))
                .returns(CallException.Reason.NO_SERVER, CallException::reason)
                .hasMessage("nobody serves sum");

        serve(server.channels());
        assertThat(failure(sums(client).call(new Sum(Integer.MAX_VALUE, 1), ms(3000))))
                .returns(CallException.Reason.HANDLER_FAILED, CallException::reason)
                .hasMessageContaining("integer overflow");
        assertThat(faults.faults).singleElement().isInstanceOf(Fault.HandlerFailed.class);

        server.crash();
        long startNs = bus.network.nowNs();
        assertThat(failure(sums(client).call(new Sum(1, 2), ms(700))))
                .returns(CallException.Reason.TIMED_OUT, CallException::reason);
        assertThat(Duration.ofNanos(bus.network.nowNs() - startNs)).isBetween(ms(700), ms(720));
    }

    @Test
    void aReplyAfterItsTimeOutIsNotTakenForTheNext() {
        serve(server.channels());
        bus.runUntil(sums(client).call(new Sum(0, 0), ms(3000))::isDone);
        server.stall(ms(300));
        CompletableFuture<Total> first = sums(client).call(new Sum(1, 1), ms(100));
        bus.run(150);
        CompletableFuture<Total> second = sums(client).call(new Sum(2, 2), ms(1000));
        bus.run(1000);

        assertThat(failure(first).reason()).isEqualTo(CallException.Reason.TIMED_OUT);
        assertThat(second).isCompletedWithValue(new Total(4));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void doubledFramesDoNotRunARequestTwice(boolean wholeRequest) {
        serve(server.channels());
        List<CanFrame> frames = new ArrayList<>();
        CanPort echo = bus.stranger();
        int serverNumber = server.facade().membership().number();
        bus.network.tap((frame, endNs) -> {
            if (Identifier.priority(frame.id()) >= Priority.FIRST_BULK
                    && Identifier.node(frame.id()) != serverNumber
                    && run.isEmpty()) {
                frames.add(new CanFrame().copyFrom(frame));
            }
        });
        bus.expectsBlocks = true;
        CompletableFuture<Total> reply = sums(client).call(new Sum(1, 2), ms(3000));
        bus.runUntil(reply::isDone);
        for (CanFrame frame : wholeRequest ? frames : frames.subList(frames.size() - 1, frames.size())) {
            assertThat(echo.offer(frame, 0, bus.network.nowNs())).isTrue();
        }
        bus.run(300);

        assertThat(frames).hasSizeGreaterThan(1);
        assertThat(run).containsExactly(new Sum(1, 2));
    }

    @Test
    void aSecondServerIsRefusedAndRunsNothing() {
        serve(server.channels());
        Recorder second = bus.recorder();
        bus.settle(sums(bus.node("rival")).serve(sum -> new Total(-1), second));
        CompletableFuture<Total> reply = sums(client).call(new Sum(1, 2), ms(3000));
        bus.run(3000);

        assertThat(second.refusal()).startsWith("server has claimed it");
        assertThat(reply).isCompletedWithValue(new Total(3));
    }

    @Test
    void aRequestWithOtherFieldsIsNotSent() {
        serve(server.channels());

        assertThat(failure(client.requests("sum", Product.class, Total.class).call(new Product(2, 3), ms(3000))))
                .returns(CallException.Reason.REFUSED, CallException::reason)
                .hasMessageContaining("field 2 is 'b: int32', not 'factor: int32'");
        assertThat(run).isEmpty();
    }

    @Test
    void bytesGoBothWaysAndClosingCancelsWhatIsOpen() {
        bus.ready(server.channels().requests("echo", byte[].class, byte[].class).serve(bytes -> bytes, faults));
        Channels application = new Channels(bus.gateway.facade(), Runnable::run);
        byte[] large = new byte[3000];
        new Random(1).nextBytes(large);
        CompletableFuture<byte[]> reply =
                application.requests("echo", byte[].class, byte[].class).call(large, ms(20_000));
        CompletableFuture<Total> unserved = sums(application).call(new Sum(1, 2), ms(60_000));
        bus.runUntil(reply::isDone);
        application.close(true);

        assertThat(reply.join()).isEqualTo(large);
        assertThat(unserved).isCancelled();
        assertThat(sums(application).call(new Sum(1, 2), ms(100))).isCancelled();
    }

    private void serve(EventChannels node) {
        bus.ready(sums(node)
                .serve(
                        sum -> {
                            run.add(sum);
                            return new Total(Math.addExact(sum.a(), sum.b()));
                        },
                        faults));
    }

    private static RequestChannel<Sum, Total> sums(EventChannels node) {
        return node.requests("sum", Sum.class, Total.class);
    }

    private CallException failure(CompletableFuture<?> call) {
        bus.runUntil(call::isDone);
        return (CallException) call.handle((reply, failure) -> failure).join();
    }
}
