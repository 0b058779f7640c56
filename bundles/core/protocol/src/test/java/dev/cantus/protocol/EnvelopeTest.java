package dev.cantus.protocol;

import static dev.cantus.protocol.Buses.MS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.cantus.can.CanFrame;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.zip.CRC32;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class EnvelopeTest {
    private static final Map<String, String> FULLEST = Map.of("k", "v".repeat(250));

    static byte[] seal(Map<String, String> attributes, byte[] payload) {
        byte[] header = Envelope.encode(attributes);
        byte[] envelope = new byte[Envelope.length(header.length, payload.length)];
        System.arraycopy(payload, 0, envelope, Envelope.payloadOffset(header.length), payload.length);
        Envelope.seal(envelope, header, payload.length, new CRC32());
        return envelope;
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 300, Terms.Bulk.MAX_BYTES})
    void anEventComesBackAndItsFirstFragmentTellsItsLength(int bytes) {
        byte[] payload = Buses.randomBytes(new Random(5), bytes);
        for (Map<String, String> attributes : List.of(Map.<String, String>of(), FULLEST)) {
            byte[] envelope = seal(attributes, payload);
            byte[] first =
                    ByteBuffer.allocate(8).put((byte) 0x80).put(envelope, 0, 7).array();

            assertThat(Envelope.open(envelope)).isEqualTo(new Envelope.Contents(attributes, ByteBuffer.wrap(payload)));
            assertThat(Envelope.declaredLength(first, 8, new Terms.Bulk(bytes, 1)))
                    .isEqualTo(envelope.length);
        }
    }

    @Test
    void anyFlippedBitIsNoticed() {
        byte[] envelope = seal(Map.of("a", "b"), new byte[10]);
        for (int bit = 0; bit < 8 * envelope.length; bit++) {
            byte[] damaged = envelope.clone();
            damaged[bit / 8] ^= (byte) (1 << bit % 8);

            assertThatIllegalArgumentException().isThrownBy(() -> Envelope.open(damaged));
        }
    }

    @ParameterizedTest
    @CsvSource({"4, 8", "360, 8", "-1, 8", "2147483647, 8", "50, 4"})
    void aLengthThatTheTermsRuleOutIsNotBelieved(int declared, int fragmentBytes) {
        byte[] first = ByteBuffer.allocate(8).putInt(1, declared).array();

        assertThat(Envelope.declaredLength(first, fragmentBytes, new Terms.Bulk(100, 1)))
                .isEqualTo(-1);
    }

    @Test
    void attributesOfOver255BytesAreRefused() {
        assertThatIllegalArgumentException().isThrownBy(() -> Envelope.encode(Map.of("k", "v".repeat(251))));
    }

    @Test
    void aFragmentsSequenceWrapsWithoutTouchingItsFlag() {
        for (int sequence = 0; sequence < 300; sequence++) {
            byte[] fragment = {Envelope.fragmentHeader(sequence % 3 == 0, sequence)};

            assertThat(Envelope.isFirst(fragment)).isEqualTo(sequence % 3 == 0);
            assertThat(Envelope.sequence(fragment)).isEqualTo(sequence % 128);
        }
    }

    @ParameterizedTest
    @MethodSource("dev.cantus.protocol.Buses#all")
    void aSoftFragmentNeverHasTheLengthOfAPlainEvent(BusParameters bus) {
        for (int bytes = 0; bytes <= bus.timing().maxBytes(); bytes++) {
            int fragmentBytes = Envelope.fragmentBytes(new Terms.Soft(bytes, MS, 0), bus.timing());

            assertThat(bus.reset(new CanFrame(), 0, fragmentBytes).length())
                    .isEqualTo(fragmentBytes)
                    .isNotEqualTo(CanFrame.paddedLength(bytes));
        }
    }
}
