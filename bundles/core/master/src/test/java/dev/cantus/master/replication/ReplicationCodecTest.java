package dev.cantus.master.replication;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.cantus.can.CanController;
import dev.cantus.master.admission.SampleBus;
import dev.cantus.master.tables.Update;
import dev.cantus.protocol.Announcement;
import dev.cantus.protocol.Notice;
import dev.cantus.protocol.Terms;
import dev.cantus.scheduling.analysis.budget.BusRules;
import dev.cantus.scheduling.analysis.budget.DeviceTraffic;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ReplicationCodecTest {
    private static final Announcement X = SampleBus.periodic("x", 2);

    static Stream<ReplicationMessage> messages() {
        Stream<ReplicationMessage> proposals = Stream.of(
                        new Update.Enrol(0xABCDEF012345L),
                        new Update.Name(3, "oven", true, new CanController(50_000, 1, 200_000)),
                        new Update.Place(3, 7, 10_000_000, Terms.Periodic.OPEN_PHASE),
                        new Update.Place(3, 7, 10_000_000, 0),
                        new Update.Unbind(List.of(3, 400)),
                        new Update.Group(List.of(
                                new Update.Group.Member(
                                        new Update.Name(3, "oven", false, CanController.BACK_TO_BACK), 0),
                                new Update.Group.Member(new Update.Admit(1, X, X), 1))),
                        new Update.Bind("x"),
                        new Update.Admit(1, X, X),
                        new Update.Admit(1, SampleBus.periodic("x", 4), X),
                        new Update.Remove(1, 9, Notice.Gone.Why.RECLAIMED),
                        new Update.Policy("rm", 42),
                        new Update.DeclareDevices(DeviceTraffic.NONE),
                        new Update.Replace(1, 2))
                .map(update -> new ReplicationMessage.Proposal(5, update));
        return Stream.concat(
                proposals,
                Stream.of(new ReplicationMessage.State(
                        5,
                        SampleBus.admit(X).roster(),
                        Update.Policy.FALLBACK,
                        BusRules.NO_LIMIT,
                        1,
                        DeviceTraffic.NONE,
                        3_000_000,
                        99,
                        Map.of(0, 100L))));
    }

    @ParameterizedTest
    @MethodSource("messages")
    void aMessageIsReadAsItWasWritten(ReplicationMessage message) {
        assertThat(ReplicationCodec.decode(ReplicationCodec.encode(message))).isEqualTo(message);
    }

    @ParameterizedTest
    @MethodSource("messages")
    void anyDamagedByteIsNoticed(ReplicationMessage message) {
        byte[] whole = ReplicationCodec.encode(message);
        for (int i = 0; i < whole.length; i++) {
            byte[] damaged = whole.clone();
            damaged[i] ^= 1;

            assertThatIllegalArgumentException().isThrownBy(() -> ReplicationCodec.decode(damaged));
        }
    }
}
