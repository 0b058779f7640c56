package dev.cantus.network.dbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.cantus.network.dbc.parser.DbcReader;
import dev.cantus.network.text.BadInputException;
import dev.cantus.support.signal.Signal;
import dev.cantus.support.signal.SignalValue;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CodecTest {
    private static final String PAGES = """
             SG_ Page M : 0|4@1+ (1,0) [0|0] "" B
             SG_ Inner m1M : 4|4@1+ (1,0) [0|0] "" B
             SG_ Deep m2 : 8|8@1+ (1,0) [0|0] "" B
             SG_ Heat m0 : 8|8@1+ (1,-40) [0|0] "C" B
            SG_MUL_VAL_ 1 Inner Page 1-1;
            SG_MUL_VAL_ 1 Deep Inner 2-4, 9-9;
            VAL_ 1 Page 0 "Cold" 1 "Deep" ;
            """;

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            5|12@1+ (1,0);      a0cb01;             3677
            5|12@0+ (1,0);      2af0;               2748
            0|8@1- (0.5,10);    fe;                 9
            7|16@0- (1,0);      8000;               -32768
            0|8@1+ (0.1,0);     03;                 0.3
            0|8@1+ (10,0);      0a;                 100
            0|64@1+ (1,0);      ffffffffffffffff;   18446744073709551615
            7|64@0- (1,0);      8000000000000001;   -9223372036854775807
            7|72@0+ (1,0);      010000000000000002; 18446744073709551618
            """)
    void aSignalDecodesExactlyAndEncodesBack(String layout, String hex, String physical) throws Exception {
        Codec codec = codec(hex.length() / 2, " SG_ S : " + layout + " [0|0] \"\" B\n");

        assertThat(decode(codec, hex)).containsExactly("S=" + physical);
        assertThat(new PayloadBuilder(codec, UnsetValues.PLAIN)
                        .set(SignalValue.ofPhysical(codec.signal("S"), new BigDecimal(physical)))
                        .payload())
                .isEqualTo(HexFormat.of().parseHex(hex));
    }

    @Test
    void aFloatKeepsWhatIsNoNumberButIsNeverRoundedToInfinity() throws Exception {
        Codec codec = codec(4, " SG_ S : 7|32@0- (2,0) [0|0] \"\" B\nSIG_VALTYPE_ 1 S : 1;\n");

        assertThat(decode(codec, "3fc00000")).containsExactly("S=3.0");
        assertThat(decode(codec, "ff800000")).containsExactly("S=-Infinity");
        assertThat(SignalValue.ofPhysical(codec.signal("S"), Double.NaN)).hasToString("S=NaN");
        assertThatIllegalArgumentException().isThrownBy(() -> SignalValue.ofPhysical(codec.signal("S"), 1e39));
    }

    @Test
    void onlySelectedSignalsThatFitArePresent() throws Exception {
        Codec codec = codec(2, PAGES);

        assertThat(decode(codec, "0050")).containsExactly("Page=0 (Cold)", "Heat=40 C");
        assertThat(decode(codec, "9107")).containsExactly("Page=1 (Deep)", "Inner=9", "Deep=7");
        assertThat(decode(codec, "5107")).containsExactly("Page=1 (Deep)", "Inner=5");
        assertThat(decode(codec, "2207")).containsExactly("Page=2");
        assertThat(decode(codec, "91")).containsExactly("Page=1 (Deep)", "Inner=9");
        assertThat(decode(codec, "")).isEmpty();
    }

    @Test
    void aDraftFollowsItsMultiplexersAndMakesUpNoValue() throws Exception {
        Codec codec = codec(2, PAGES);
        PayloadBuilder builder = new PayloadBuilder(codec, UnsetValues.PLAIN);
        SignalValue deep = SignalValue.ofRaw(codec.signal("Deep"), 7);

        assertThatIllegalArgumentException().isThrownBy(builder::payload).withMessageContaining("Heat=-40 C");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> builder.set(deep))
                .withMessage("Deep is sent only when Page is 1; set that first");
        builder.set(SignalValue.ofPhysical(codec.signal("Heat"), 40))
                .set(SignalValue.ofLabel(codec.signal("Page"), "Deep"));
        assertThat(builder.set(SignalValue.ofRaw(codec.signal("Inner"), 3))
                        .set(deep)
                        .payload())
                .containsExactly(0x31, 7);
        assertThat(builder.set(SignalValue.ofRaw(codec.signal("Page"), 0)).payload())
                .containsExactly(0, 0x50);
        builder.setAll(List.of(
                deep, SignalValue.ofRaw(codec.signal("Inner"), 3), SignalValue.ofLabel(codec.signal("Page"), "Deep")));
        assertThat(builder.payload()).as("set in any order").containsExactly(0x31, 7);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            0|8@1+ (1,0) [0|0];     255.5;     S is from 0 to 255, not 255.5
            0|8@1+ (1,0) [0|0];     -1;        S is from 0 to 255, not -1
            0|8@1- (-2,0) [0|0];    -256;      S is from -254 to 256, not -256
            0|8@1+ (1,0) [0|100];   100.1;     S is from 0 to 100, not 100.1
            0|8@1+ (1,0) [0|1000];  256;       S is from 0 to 255, not 256
            0|64@1- (1,0) [0|0];    9223372036854775808; not 9223372036854775808
            0|8@1+ (0,0) [0|0];     1;         S cannot be scaled to 1
            0|8@1+ (1,0) [0|0];     NaN;       S cannot be NaN
            """)
    void aValueOutOfRangeIsRefused(String layout, double value, String message) throws Exception {
        Signal signal = codec(8, " SG_ S : " + layout + " \"\" B\n").signal("S");

        assertThatIllegalArgumentException()
                .isThrownBy(() -> SignalValue.ofPhysical(signal, value))
                .withMessageEndingWith(message);
    }

    @Test
    void randomSignalsRoundTripAndTouchNoOtherBit() throws Exception {
        Random random = new Random(1);
        for (int round = 0; round < 1500; round++) {
            boolean floating = random.nextInt(5) == 0;
            int bits = floating ? 32 << random.nextInt(2) : 1 + random.nextInt(random.nextBoolean() ? 64 : 200);
            int first = random.nextInt(513 - bits);
            int order = random.nextInt(2);
            String scale = floating ? "1,0" : (random.nextInt(2000) - 999.5) + "e-3," + (random.nextInt(200) - 100);
            String text = " SG_ S : %d|%d@%d%s (%s) [0|0] \"\" B\n%s"
                    .formatted(
                            order == 0 ? first ^ 7 : first,
                            bits,
                            order,
                            random.nextBoolean() ? "+" : "-",
                            scale,
                            floating ? "SIG_VALTYPE_ 1 S : " + bits / 32 + ";\n" : "");
            Codec codec = codec(64, text);
            byte[] noise = new byte[64];
            random.nextBytes(noise);
            SignalValue read = codec.decode(noise, 64).get(0);
            if (Double.isNaN(read.physical().doubleValue())) {
                continue; // Which NaN it was is not kept.
            }

            SignalValue written = read.physical() instanceof BigDecimal exact
                    ? SignalValue.ofPhysical(read.signal(), exact)
                    : SignalValue.ofPhysical(read.signal(), read.physical().doubleValue());
            byte[] payload =
                    new PayloadBuilder(codec, UnsetValues.PLAIN).set(written).payload();

            assertThat(codec.decode(payload, 64)).as(text).containsExactly(read);
            assertThat(new BigInteger(payload).andNot(new BigInteger(noise)))
                    .as(text)
                    .isZero();
        }
    }

    @Test
    void thePublicVectorsDecodeAsOtherDecodersHaveThem() throws Exception {
        Path folder = Path.of(System.getenv().getOrDefault("CANTUS_SHARED", "../../../../shared"), "data", "dbc");
        assumeTrue(Files.isDirectory(folder), "no public DBC files in " + folder + "; set CANTUS_SHARED");
        Map<String, Dbc> files = new HashMap<>();
        Map<String, List<String[]>> vectors = Files.readAllLines(folder.resolve("decode-vectors.tsv")).stream()
                .skip(1)
                .map(line -> line.split("\t", -1))
                .collect(Collectors.groupingBy(row -> row[0] + " " + row[1]));
        assertThat(vectors).isNotEmpty();

        for (List<String[]> rows : vectors.values()) {
            String[] frame = rows.get(0);
            if (!files.containsKey(frame[0])) {
                files.put(frame[0], DbcReader.read(folder.resolve(frame[0])));
            }
            DbcMessage message = files.get(frame[0]).messages().stream()
                    .filter(m -> m.id() == Integer.parseInt(frame[2], 16) && m.extended() == frame[3].equals("1"))
                    .findFirst()
                    .orElseThrow();
            byte[] payload = HexFormat.of().parseHex(frame[5]);
            Map<String, SignalValue> values = new Codec(message)
                    .decode(payload, payload.length).stream()
                            .collect(Collectors.toMap(value -> value.signal().name(), value -> value));

            assertThat(message.name()).isEqualTo(frame[4]);
            assertThat(values)
                    .as(message.name())
                    .containsOnlyKeys(rows.stream().map(row -> row[6]).toList());
            rows.forEach(row -> check(values.get(row[6]), row[7], Double.parseDouble(row[8])));
        }
    }

    private static void check(SignalValue value, String raw, double physical) {
        switch (value.signal().type()) {
            case FLOAT -> assertThat(value.raw().intValue()).isEqualTo(Float.floatToIntBits(Float.parseFloat(raw)));
            case DOUBLE ->
                assertThat(value.raw().longValue()).isEqualTo(Double.doubleToLongBits(Double.parseDouble(raw)));
            case SIGNED, UNSIGNED -> assertThat(value.raw()).as("%s", value).isEqualTo(new BigInteger(raw));
        }
        assertThat(value.physical().doubleValue())
                .as("%s", value)
                .isCloseTo(physical, within(Math.abs(physical) * 1e-12));
    }

    private static Codec codec(int bytes, String signals) throws BadInputException {
        String text = "BU_: A B\nBO_ 1 M: " + bytes + " A\n" + signals;
        return new Codec(DbcReader.parse("t.dbc", text).messages().get(0));
    }

    private static List<String> decode(Codec codec, String hex) {
        byte[] payload = HexFormat.of().parseHex(hex);
        return codec.decode(payload, payload.length).stream()
                .map(SignalValue::toString)
                .toList();
    }
}
